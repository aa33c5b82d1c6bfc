"""The pages. Each works as a plain form; htmx only makes it smoother."""
