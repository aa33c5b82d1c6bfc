"""The web app: settings, the server and polls."""

__version__ = "0.2.0"
