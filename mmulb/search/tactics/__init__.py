"""Plain Python that steers the kernels: each tactic is one way to spend a stretch of work."""
