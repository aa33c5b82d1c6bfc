"""The web app: settings, the server and polls."""
