"""Ways to find good selections quickly. They prove nothing."""
