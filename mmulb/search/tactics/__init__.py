"""Plain Python that steers the kernels. A tactic is one way to spend a short stretch of work.

Each file has one tactic or one family of them, and begins with a dataclass of its tuning values.
fewest.py and fronts.py say which tactics are useful now, and what share of the work each gets.

A value that is a `Range` is drawn afresh for each attempt. The ranges are wide on purpose, because which
setting suits a line is not known beforehand.
"""
