"""Formats of numbers, for the languages in which Django's own are not the usual ones."""
