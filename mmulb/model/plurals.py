"""Wording that every layer shares."""


def count(many: int, noun: str) -> str:
    """`1 station`, `1,200 tasks`, `3 benches`."""
    plural = f"{noun}es" if noun.endswith("ch") else f"{noun}s"
    return f"{many:,} {noun if many == 1 else plural}"
