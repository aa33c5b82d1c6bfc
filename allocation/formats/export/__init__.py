"""fairvote's own JSON export of a poll. ../export.schema.json defines it."""
