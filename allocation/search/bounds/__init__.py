"""Upper bounds, by which a goal rules out the nodes of the tree."""
