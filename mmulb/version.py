"""The release. `pyproject.toml` reads it from here."""

VERSION = "1.2.1"
