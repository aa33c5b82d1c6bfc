"""Which sentences a reader gets. Their words are in templates/polls/sentences/, by name.

Each public function here is a template filter, as in `{% say outcome|verdict %}`.
"""
