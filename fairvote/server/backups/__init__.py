"""Backups of the whole database in one file. `sqlite` and `postgres` define the same names."""
