"""Polls: their models, the operations on them, and the pages, API and admin that call those."""
