"""The API's views, one class a route. Each checks access, calls an operation and answers."""
