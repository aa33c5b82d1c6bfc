"""Security measures that apply to every request and response."""
