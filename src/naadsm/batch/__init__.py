"""Many iterations: threads and executors, resuming, comparing and sweeping."""
