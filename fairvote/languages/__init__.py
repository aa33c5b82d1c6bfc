"""The reader's language: choosing it, and wording things in it. The catalogues are in locale/."""
