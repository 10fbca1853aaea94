"""Frozen data and the definitions. Everything else is checked against what stands here."""
