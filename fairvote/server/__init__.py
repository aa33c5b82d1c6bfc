"""What an operator runs: the web server, its database and backups."""
