"""Every use of another library's undocumented parts.

Each has its reason, and a guard that falls back to the library's plain behaviour. `tests/test_internals.py`
fails when one no longer works, or is no longer needed.
"""
