"""Keeps the catalogues in fairvote/locale/. docs/developers/translations.md explains them."""
