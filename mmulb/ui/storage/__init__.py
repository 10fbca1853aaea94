"""Keeping a visitor's work in their own browser. The server stores nothing."""
