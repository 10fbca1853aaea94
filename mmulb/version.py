"""The release. `pyproject.toml` reads it from here."""

VERSION = "1.3.0"
