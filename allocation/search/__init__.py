"""Branch and bound over batches of nodes. docs/search.md is the guide."""
