"""Branch and bound over batches of nodes. docs/developers/search.md is the guide."""
