"""The floating-point tolerance, which the whole search shares."""

#: The relative error allowed to floating point.
#:
#: Nash bounds are logarithms, so this is one part in a billion of the product. Half of it is spent
#: on pruning ties, and half is kept for rounding. Bounds on whole-number needs use it the other
#: way: a node is dropped only if it fails by more than this, so that leximin stays exact.
TOLERANCE = 1e-9
