"""Wording that every layer shares."""


def count(many: int, noun: str) -> str:
    """`1 station`, `1,200 tasks`."""
    return f"{many:,} {noun}{'' if many == 1 else 's'}"
