"""Pasted text whose cells are parted by spaces, which may also stand inside a header or a name."""

import re
from collections import Counter
from functools import cache

from mmulb.reading.sheet import require_within_limits
from mmulb.reading.tables.values import is_amount
from mmulb.reading.tables.words.headers import LABEL_KINDS, LINK_KINDS, Kind, meaning

_MOST_WORDS, _LONGEST_HEADER = 60, 7
_PLAIN_HEADERS = [[task, Kind.TIME, links] for task in (Kind.ID, Kind.TASK) for links in LINK_KINDS]


def split_at_spaces(text: str) -> list[list[str]]:
    """Columns that are aligned with spaces, or else single words."""
    lines = text.expandtabs().split("\n")
    filled = [line for line in lines if line.strip()]
    if sum("  " in line.strip() for line in filled) * 2 < len(filled):
        return _split_words(lines)
    require_within_limits(len(lines), max(map(len, lines), default=0) // 4)
    table = [line for line in filled if "  " in line.strip()]
    used = {place for line in table for place, letter in enumerate(line) if letter != " "}
    ink = "".join("#" if place in used else " " for place in range(max(map(len, table), default=0)))
    spans = [run.span() for run in re.finditer(r"#+(?: #+)*", ink)]
    if len(spans) < max((len(re.split(" {2,}", line.strip())) for line in table), default=1):
        return [re.split(" {2,}", line.strip()) for line in lines]
    return [[line[start:end] for start, end in spans] for line in lines]


def _split_words(lines: list[str]) -> list[list[str]]:
    records = [re.sub(r"(?<=\w[,;]) (?=\w)", "", line).split() for line in lines]
    data = [number for number, record in enumerate(records) if any(map(is_amount, record))]
    if not data:
        return records
    first = records[data[0]]
    # The headers may have figures too, as `Model 1` has.
    has_headers = len({meaning(word).kind for word in first} & {*LABEL_KINDS, *LINK_KINDS, Kind.TIME}) > 1
    if has_headers and len(data) > 1 and not is_amount(first[0]):
        top, data = data[0], data[1:]
    else:
        top = max((number for number in range(data[0]) if records[number]), default=-1)
    if len({next(k for k, word in enumerate([*records[n][1:], "0"]) if is_amount(word)) for n in data}) > 1:
        has_codes = all(len(records[n][0]) < 3 or not records[n][0].isalpha() for n in data)
        for number in data:
            records[number] = _with_name_joined(records[number], has_codes)
    lengths = Counter(len(records[number]) for number in data)
    enough = min(lengths.total() / 5, max(lengths.values()))
    width = max(length for length, rows in lengths.items() if rows >= enough)
    if top >= 0 and width < len(records[top]) <= _MOST_WORDS:
        full = [records[number] for number in data if len(records[number]) == width]
        are_figures = [all(map(is_amount, cells)) for cells in zip(*full, strict=True)]
        wider = _as_headers(records[top], [*are_figures, False])  # few rows, or none, may have links
        kinds = [about.kind if about.exact else None for about in map(meaning, wider)]
        records[top] = wider if kinds in _PLAIN_HEADERS else _as_headers(records[top], are_figures)
    return records


def _with_name_joined(words: list[str], has_code: bool) -> list[str]:
    """`3 Mount motor 21`: the words between the id and the first figure are one name."""
    start = int(has_code)
    end = next((k for k in range(1, len(words)) if is_amount(words[k])), start)
    return [*words[:start], " ".join(words[start:end]), *words[end:]] if end > start + 1 else words


def _as_headers(words: list[str], are_figures: list[bool]) -> list[str]:
    """The words in as many groups as there are columns, so that the groups make the most sense."""

    @cache
    def best(start: int, column: int) -> tuple[float, tuple[str, ...]]:
        if column == len(are_figures) or start == len(words):
            return (0, ()) if start == len(words) and column == len(are_figures) else (-1e9, ())
        options = []
        for end in range(start + 1, min(start + _LONGEST_HEADER, len(words)) + 1):
            header, (merit, rest) = " ".join(words[start:end]), best(end, column + 1)
            merit += _sense(header, are_figures[column], is_first=column == 0)
            options.append((merit, (header, *rest)))
        return max(options)

    merit, headers = best(0, 0)
    return list(headers) if merit > -1e8 else words


def _sense(header: str, over_figures: bool, *, is_first: bool) -> float:
    about, size = meaning(header), header.count(" ") + 1
    merit = 3.0 if about.exact else 1 - len(about.rest.split()) / 2 if about.kind else 0
    if size == 2 and meaning(header.split()[0]).kind is Kind.MODEL and over_figures:
        merit = 3.5
    misplaced = (about.kind is Kind.TIME and not over_figures) or (about.kind in LINK_KINDS and is_first)
    starts_badly = not header[0].isalpha() or header[0].islower() or len(header.split()[0]) == 1
    return merit - (4 if misplaced else 0) - (1 if starts_badly else 0) - size**2 / 100
