"""The first minute on a new machine: filling the compile cache, and answering before it is full."""
