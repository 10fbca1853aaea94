"""Seeking the order of the benches that serves a range of head counts best."""
