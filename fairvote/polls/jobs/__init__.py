"""The queue and the worker. `operations/jobs.py` has the rules that they follow."""
