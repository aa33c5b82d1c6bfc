"""The goals: objectives that the search can maximize. Each rule uses one of them."""
