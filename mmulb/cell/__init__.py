"""Exact searches on fixed benches. They use dynamic programming, and never move a bench.

A line is built from the entrance inwards. What is left after some stations is a *remainder*: the benches
from `start` up to, but not including, `end`. The next station's *loop* takes some benches from its start
and, on a U, some from its end. The last station takes the whole remainder as one stretch.
"""
