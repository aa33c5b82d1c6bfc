"""One class a route. Each checks access, calls an operation and shapes the answer."""
