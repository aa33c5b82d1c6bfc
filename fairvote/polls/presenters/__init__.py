"""What one member or organizer may see of a poll. Pages, API and admin all show these."""
