"""Copying the whole database to one file and back. `sqlite` and `postgres` offer the same names."""
