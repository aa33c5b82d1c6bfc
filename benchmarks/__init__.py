"""The solver beside the textbook integer programs. docs/benchmarks.md gives the method."""
