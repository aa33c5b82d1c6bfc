"""Background jobs: their life cycle, their time limits, and the queue that wakes a worker."""
