"""Branch and bound over batches of nodes, for any goal."""
