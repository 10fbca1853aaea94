"""Studies made of several runs: comparisons of algorithms, and what-if questions."""
