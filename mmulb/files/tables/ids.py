"""From a cell that lists tasks, in any usual spelling, to their ids."""

import datetime
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mmulb.files.sheet import Cell, text_of
from mmulb.files.tables import words
from mmulb.files.tables.headers import is_one_of, without
from mmulb.files.tables.log import quoted
from mmulb.files.tables.values import is_nothing

_WORD = re.compile(r"[^\s,;|&+/、，；\[\](){}'\"]+")
_LIST_SIGN = re.compile(r"[,;|&+/、，；]|\w\s+\w")
_SPACED_DASH = re.compile(r"(?<=\w)\s*(?:[–—−]|\s-|-\s)\s*(?=\w)")
_RANGE_WORD = re.compile(r"(?<=\w)(?:\s*(?:\.{2,3}|…|~|～)\s*|\s+(?:to|bis|à|through|thru)\s+)(?=\w)")
# The link type and lag of project-planning tools: 3FS+2 days.
_LINK_TYPE = re.compile(r"(?<=\d) ?(FS|SS|FF|SF|EA|FC)\b(\s*[+-]\s*[\d.]+\s*(?:%|[^\W\d]*)\??)?")
_DATE = re.compile(r"\d{1,2}[-. ]+[^\W\d]{3}\b|[^\W\d]{3}-\d{2}$|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_RETYPE = "Format the column as text, and type the list again."
_MOST_WORDS = 25
_RECENT_YEARS = range(2015, 2050)


class Listed(NamedTuple):
    """The tasks in a cell. A `fault` makes it unusable, and a `doubt` needs a warning."""

    ids: tuple[str, ...] = ()
    fault: str = ""
    doubt: str = ""


class TaskIds:
    """The tasks of a table in order, and the other spellings by which a list may refer to them."""

    def __init__(self, ids: Iterable[str], names: Iterable[tuple[str, str]] = ()) -> None:
        self.place = {task: place for place, task in enumerate(dict.fromkeys(ids))}
        self.in_order = list(self.place)
        names = [(name, task) for name, task in names if name]
        self._spellings = _unambiguous(names) | _unambiguous((task, task) for task in self.place)
        self._numbers = _unambiguous(
            (digits[1], task) for task in self.place if (digits := re.fullmatch(r"[^\W\d]+[ _-]?(\d+)", task))
        )
        labels = (*self.place, *(name for name, _ in names))
        self._most_words = min(_MOST_WORDS, max((len(_WORD.findall(label)) for label in labels), default=1))

    def find(self, text: str) -> str | None:
        return text if text in self.place else self._spellings.get(_loose(text))

    def listed(self, cell: Cell, owner: str | None = None, *, dash_is_range: bool = True) -> Listed:
        """`owner` is the task whose cell this is."""
        if cell == "":
            return Listed()
        if isinstance(cell, tuple):
            parts = [self.listed(item, owner) for item in cell]
            faults, doubts = (" ".join(filter(None, said)) for said in list(zip(*parts, strict=True))[1:])
            return Listed(tuple(task for part in parts for task in part.ids), faults, doubts)
        if isinstance(cell, datetime.date):
            return self._from_date(cell, owner)
        if isinstance(cell, datetime.timedelta):
            return Listed(fault=f"the time {cell} stands where tasks should be listed. {_RETYPE}")
        text = text_of(cell)
        if isinstance(cell, float) and "." in text and text in self.place and text + "0" in self.place:
            return Listed(fault=f"the number {text} may be task {text} or task {text}0. {_RETYPE}")
        if (task := self.find(text)) is not None:
            return Listed(() if task == owner and self._means_none(text) else (task,))
        if self._means_none(text):
            return Listed()
        return self._from_number(text, owner, isinstance(cell, float)) or self._from_text(text, dash_is_range)

    def _means_none(self, text: str) -> bool:
        return is_nothing(text) or _loose(text) in ("0", "-1", "x")

    def _from_number(self, text: str, owner: str | None, numeric: bool) -> Listed | None:
        """A spreadsheet turns 2,4 into 2.4, 7,10 into 7.1, and 101,102 into 101102."""
        if decimal := re.fullmatch(r"(\d+)\.(\d+)", text):
            lists = [[decimal[1], decimal[2] + "0" * zeros] for zeros in range(4)]
        elif numeric and text.isdigit() and len(text) > 3:
            lists = [f"{int(text):,}".split(",")]
        else:
            return None
        found = [tuple(filter(None, map(self.find, tasks))) for tasks in lists]
        readings = [tasks for tasks in found if len(set(tasks) - {owner}) == len(lists[0])]
        if len(readings) == 1:
            return _recovered(f"the number {text}", readings[0])
        if readings:
            either = " or ".join(",".join(tasks) for tasks in readings)
            return Listed(fault=f"a list has become the number {text}, which may be {either}. {_RETYPE}")
        return None

    def _from_date(self, date: datetime.date, owner: str | None) -> Listed:
        """2-4 and 2/4 become a day of the current year, and 2/4/5 one of 2005."""
        year, recent = str(date.year % 100), date.year in _RECENT_YEARS
        parts = [*sorted(map(str, (date.month, date.day)), key=int), *[year] * (not recent)]
        tasks = tuple(filter(None, map(self.find, parts)))
        shown = f"the date {date:%Y-%m-%d}"
        if len(set(tasks) - {owner}) == len(parts) and not (recent and self.find(year)) and date.year >= 2000:
            return _recovered(shown, tasks)
        return Listed(fault=f"a list has become {shown}, and cannot be recovered. {_RETYPE}")

    def _from_text(self, text: str, dash_is_range: bool) -> Listed:
        tasks: list[str] = []
        unknown, doubts = [], []
        if any(kind not in ("FS", "EA", "FC") or lag for kind, lag in _LINK_TYPE.findall(text)):
            doubts.append(f"{quoted(text)} is read as plain precedence, without its link type or lag.")
        for word, known in self._words(text, dash_is_range):
            if known:
                tasks.append(word)
            elif spelt_out := self._spell_out(word, dash_is_range):
                tasks += spelt_out.ids
                doubts.append(spelt_out.doubt)
            elif not self._means_none(word) and without(word, words.TASK, words.ID, words.AND, "after"):
                unknown.append(word)
        fault = ""
        if unknown and _DATE.match(text):
            fault = f"a list has become the date {quoted(text)}. {_RETYPE}"
        elif unknown or not (tasks or self._means_none(text.strip("[](){},; '\""))):
            shown = [text] if not tasks else unknown[:10]
            fault = f"there is no task {', '.join(map(quoted, shown))}."
        return Listed(tuple(tasks), fault, " ".join(filter(None, doubts)))

    def _words(self, text: str, dash_is_range: bool, *, tidied: bool = False) -> Iterator[tuple[str, bool]]:
        """Each task that is named, longest names first, and each word that names none."""
        if not tidied:
            for piece in re.split(r"[;\n]", text):
                task = self.find(piece.strip())
                yield from self._words(piece, dash_is_range, tidied=True) if task is None else [(task, True)]
            return
        if self._most_words == 1 or not re.search(r"[^\W\d]{3}", without(text, "through, thru, bis, days")):
            text = _RANGE_WORD.sub("..", _SPACED_DASH.sub("-", text))
        else:
            text = re.sub(r"(?<=\d)\s+(?:to|bis|through)\s+(?=\d)", "..", text)
        text = _LINK_TYPE.sub(lambda link: link[0] if self.find(text) else "", text)
        spans, start = [word.span() for word in _WORD.finditer(text)], 0
        while start < len(spans):
            task, length = self._longest_name(text, spans[start : start + self._most_words])
            word = text[slice(*spans[start])]
            between = 0 < start < len(spans) - 1 and text[spans[start][0] - 2] not in ",;"
            joins = length == 1 and between and word not in self.place and is_one_of(word, words.AND)
            if joins and task is not None and len(word) == 1:  # the y of "A y B", but not the e of "d e f"
                joins = text[slice(*spans[start - 1])] in self.place
            if not joins:
                yield (word, False) if task is None else (task, True)
            start += length

    def _longest_name(self, text: str, spans: Sequence[tuple[int, int]]) -> tuple[str | None, int]:
        for length in range(len(spans), 0, -1):
            start, end = spans[0][0], spans[length - 1][1]
            for stop in (end + 1, end) if text[end : end + 1] in (")", "]", '"', "'") else (end,):
                if (task := self.find(text[start:stop])) is not None:
                    return task, length
        return None, 1

    def _spell_out(self, word: str, dash_is_range: bool) -> Listed | None:
        """A word that is no id: a range, a run of ids, or an id with more or less than its usual prefix."""
        bare = re.sub(r"^(?:#|task|op)[-_.]?(?=\d)|\.$", "", word, flags=re.IGNORECASE)
        if (task := self.find(bare) or self._numbers.get(_loose(bare))) is not None:
            return Listed((task,))
        for sign in ("..", "-", ".", ":", ""):
            parts = word.split(sign) if sign else list(word) if word.isupper() and word.isalpha() else [word]
            tasks = tuple(filter(None, map(self.find, parts)))
            if (
                len(parts) < 2
                or len(set(tasks)) < len(parts)
                or (sign == "." and len(parts) == 2 and word[0].isdigit())
            ):
                continue
            first, last = self.place[tasks[0]], self.place[tasks[-1]]
            if (
                len(tasks) == 2
                and (sign == ".." or (sign == "-" and dash_is_range))
                and abs(first - last) > 1
            ):
                tasks = tuple(self.in_order[min(first, last) : max(first, last) + 1])
            certain = sign == ".." or (sign and (len(parts) > 2 or abs(first - last) == 1))
            return Listed(tasks, doubt="" if certain else f"{quoted(word)} is read as {_tasks(tasks)}.")
        return None


def dashes_are_ranges(cells: Iterable[Cell]) -> bool:
    """Where a column has no other way to list two tasks, 2-4 means 2 and 4."""
    return any(isinstance(cell, str) and _LIST_SIGN.search(cell) for cell in cells)


def _loose(text: str) -> str:
    """Without the case, spacing, leading zeros and `.0` in which spellings of one id differ."""
    text = " ".join(text.casefold().split())
    return re.sub(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0?$|(?<=[a-z]) (?=\d)", "", text)


def _unambiguous(spellings: Iterable[tuple[str, str]]) -> dict[str, str]:
    meant: dict[str, set[str]] = {}
    for spelling, task in spellings:
        meant.setdefault(_loose(spelling), set()).add(task)
    return {spelling: tasks.pop() for spelling, tasks in meant.items() if len(tasks) == 1}


def _recovered(what: str, tasks: tuple[str, ...]) -> Listed:
    return Listed(
        tasks, doubt=f"{what} is read as {_tasks(tasks)}: a spreadsheet seems to have converted the list."
    )


def _tasks(tasks: Sequence[str]) -> str:
    shown = tasks if len(tasks) <= 8 else [*tasks[:3], "...", *tasks[-2:]]
    return f"tasks {', '.join(shown[:-1])} and {shown[-1]}"
