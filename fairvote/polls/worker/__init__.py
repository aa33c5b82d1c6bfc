"""The worker, which runs the jobs that are too slow for a request and fires deadlines."""
