"""From a cell that lists tasks, in any usual spelling, to their ids."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from mmulb.model.validation import MOST_TASKS
from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.log import quoted
from mmulb.reading.tables.values import is_error, is_nothing, why_no_value
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import is_one_of, without

_WORD = re.compile(r"[^\s,;|&+/、，；・،؛\[\](){}'\"]+")
_COMMA = re.compile("[,;] ?")
_COMMA_OR_SPACE = re.compile("[,; ] ?")
_LIST_SIGN = re.compile(r"[,;|&+/、，；・،؛]|\w\s+\w")
_SPACED_DASH = re.compile(r"(?<=\w)\s*(?:[–—−]|\s-|-\s)\s*(?=\w)")
_RANGE_WORD = re.compile(r"(?<=\w)(?:\s*(?:\.{2,3}|…|~|～)\s*|\s+(?:to|bis|à|through|thru)\s+)(?=\w)")
# The link type and lag of project-planning tools: 3FS+2 days.
_LINK_TYPE = re.compile(r"(?<=\d) ?(FS|SS|FF|SF|EA|FC)\b(\s*[+-]\s*[\d.]+\s*(?:%|[^\W\d]*)\??)?")
_DATE = re.compile(r"\d{1,2}[-. ]+[^\W\d]{3}\b|[^\W\d]{3}-\d{2}$|\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}")
_RETYPE = "Format the column as text, and type the list again."
_FINISH_TO_START = ("FS", "EA", "FC")  # in English, German and Spanish
_PREFIX = re.compile(r"^(?:#|task|op)[-_.]?(?=\d)|\.$", re.IGNORECASE)
_MOST_WORDS = 25
_MOST_UNKNOWN = 10
_RECENT_YEARS = range(2015, 2050)


class Listed(NamedTuple):
    """The tasks that a cell lists. A `fault` makes it unusable, and a `doubt` needs a warning."""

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
        coded = (re.fullmatch(r"[^\W\d]+[ _-]?(\d+)", task) for task in self.place)
        self._numbers = _unambiguous((code[1], code[0]) for code in coded if code)
        self._shared_names = {_loose(name) for name, _ in names} - self._spellings.keys()
        labels = (*self.place, *(name for name, _ in names))
        self._most_words = min(_MOST_WORDS, max((len(_WORD.findall(label)) for label in labels), default=1))

    def find(self, text: str) -> str | None:
        return text if text in self.place else self._spellings.get(_loose(text))

    def listed(self, cell: Cell, owner: str | None = None, *, dash_is_range: bool = True) -> Listed:
        """`owner` is the task whose cell this is."""
        if cell == "":
            return Listed()
        if isinstance(cell, tuple):
            if owner not in cell and all(item in self.place for item in cell):
                return Listed(cell)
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
        if text not in self.place and re.fullmatch(r"(?i)\d[.,]\d+e\+\d+", text):
            turned = f"a spreadsheet has turned the list into the number {text}, and lost digits."
            return Listed(fault=f"{turned} {_RETYPE}")
        separator = _COMMA if self._most_words > 1 else _COMMA_OR_SPACE
        for pieces in (text.split("\n" if "\n" in text else ", "), separator.split(text)):
            if len(pieces) > 1 and text not in self.place and all(piece in self.place for piece in pieces):
                return Listed(tuple(pieces))
        if (task := self.find(text)) is not None:
            return Listed(() if task == owner and self._means_none(text) else (task,))
        if self._means_none(text):
            return Listed()
        if is_error(text):
            return Listed(fault=f"the cell {why_no_value(text)}")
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
        parts = [*sorted(map(str, (date.month, date.day)), key=int), *([] if recent else [year])]
        tasks = tuple(filter(None, map(self.find, parts)))
        shown = f"the date {date:%Y-%m-%d}"
        if len(set(tasks) - {owner}) == len(parts) and not (recent and self.find(year)) and date.year >= 2000:
            return _recovered(shown, tasks)
        return Listed(fault=f"a list has become {shown}, and cannot be recovered. {_RETYPE}")

    def _from_text(self, text: str, dash_is_range: bool) -> Listed:
        tasks: list[str] = []
        unknown, doubts = [], []
        if any(kind not in _FINISH_TO_START or lag for kind, lag in _LINK_TYPE.findall(text)):
            doubts.append(f"{quoted(text)} is read as plain precedence, without its link type or lag.")
        for word in chain.from_iterable(map(self._words, re.split(r"[;\n]", text))):
            if found := self._spell_out(word, dash_is_range):
                tasks += found.ids
                doubts.append(found.doubt)
            elif not self._means_none(word) and without(word, lexicon.TASK, lexicon.ID, lexicon.AND, "after"):
                unknown.append(word)
            if len(unknown) >= _MOST_UNKNOWN:
                break
            if len(tasks) > 2 * MOST_TASKS:
                return Listed(fault="more tasks are listed than a line can have.")
        if unknown and (shared := [p for p in re.split("[,;]", text) if _loose(p) in self._shared_names]):
            return Listed(fault=f"several tasks are called {quoted(shared[0].strip())}. Add a column of ids.")
        if unknown and _DATE.match(text):
            return Listed(fault=f"a list has become the date {quoted(text)}. {_RETYPE}")
        if unknown or not (tasks or self._means_none(text.strip("[](){},; '\""))):
            missing = ", ".join(map(quoted, unknown if tasks else [text]))
            return Listed(tuple(tasks), f"there is no task {missing}.")
        return Listed(tuple(tasks), doubt=" ".join(filter(None, doubts)))

    def _words(self, text: str) -> Iterator[str]:
        """The id of each task that is named, longest names first, and each other word as it is."""
        if (task := self.find(text.strip())) is not None:
            yield task
            return
        text = _LINK_TYPE.sub("", text)
        has_names = self._most_words > 1 and re.search(r"[^\W\d]{3}", without(text, "through, thru, bis"))
        if not has_names:  # a range becomes one word, but names keep their dashes and their "to"
            text = _RANGE_WORD.sub("..", _SPACED_DASH.sub("-", text))
        spans, start = [word.span() for word in _WORD.finditer(text)], 0
        while start < len(spans):
            task, length = self._longest_name(text, spans[start : start + self._most_words])
            if length > 1 or not self._is_connective(text, spans, start):
                yield text[slice(*spans[start])] if task is None else task
            start += length

    def _is_connective(self, text: str, spans: Sequence[tuple[int, int]], place: int) -> bool:
        """The y of `A y B` joins two tasks, but the e of `d e f` is one."""
        word = text[slice(*spans[place])]
        if not 0 < place < len(spans) - 1 or word in self.place or not is_one_of(word, lexicon.AND):
            return False
        previous = text[spans[place - 1][0] : spans[place][0]].strip()
        return self.find(word) is None or previous in self.place

    def _longest_name(self, text: str, spans: Sequence[tuple[int, int]]) -> tuple[str | None, int]:
        for length in range(len(spans), 0, -1):
            start, end = spans[0][0], spans[length - 1][1]
            for stop in (end + 1, end) if text[end : end + 1] in (")", "]", '"', "'") else (end,):
                if (task := self.find(text[start:stop])) is not None:
                    return task, length
        return None, 1

    def _spell_out(self, word: str, dash_is_range: bool) -> Listed | None:
        """An id, with more or less than its usual prefix; or a range; or ids that run together."""
        if word in self.place:
            return Listed((word,))
        bare = _PREFIX.sub("", word)
        if (task := self.find(bare) or self._numbers.get(_loose(bare))) is not None:
            return Listed((task,))
        sign = next((sign for sign in ("..", "-", ".", ":") if sign in word), "")
        letters = list(word) if word.isalpha() and word.isupper() else []
        parts = word.split(sign) if sign else letters
        tasks = tuple(filter(None, map(self.find, parts)))
        # 3.1 may have been typed as 3.10, since a spreadsheet drops the last zero of a number.
        is_decimal = sign == "." and len(parts) == 2 and word[0].isdigit()
        if len(parts) < 2 or len(set(tasks)) < len(parts) or is_decimal:
            return None
        first, last = sorted((self.place[tasks[0]], self.place[tasks[-1]]))
        if len(parts) == 2 and (sign == ".." or (sign == "-" and dash_is_range)):
            tasks = tuple(self.in_order[first : last + 1])
        is_certain = sign == ".." or (sign and (len(parts) > 2 or last == first + 1))
        return Listed(tasks, doubt="" if is_certain else f"{quoted(word)} is read as {_tasks(tasks)}.")


def dashes_are_ranges(cells: Iterable[Cell]) -> bool:
    """Where a column has no other way to list two tasks, 2-4 means 2 and 4."""
    return any(isinstance(cell, str) and _LIST_SIGN.search(cell) for cell in cells)


@lru_cache(maxsize=8192)
def _loose(text: str) -> str:
    """Without the case, spacing, leading zeros and `.0` in which spellings of one id differ."""
    text = " ".join(unicodedata.normalize("NFKC", text).casefold().split())
    return re.sub(r"(?<![\d.])0+(?=\d)|(?<=\d)\.0?$|(?<=[a-z]) (?=\d)", "", text)


def _unambiguous(spellings: Iterable[tuple[str, str]]) -> dict[str, str]:
    meant: dict[str, set[str]] = {}
    for spelling, task in spellings:
        meant.setdefault(_loose(spelling), set()).add(task)
    return {spelling: tasks.pop() for spelling, tasks in meant.items() if len(tasks) == 1}


def _recovered(what: str, tasks: tuple[str, ...]) -> Listed:
    doubt = f"{what} is read as {_tasks(tasks)}: a spreadsheet seems to have converted the list."
    return Listed(tasks, doubt=doubt)


def _tasks(tasks: Sequence[str]) -> str:
    shown = tasks if len(tasks) <= 8 else [*tasks[:3], "...", *tasks[-2:]]
    return f"tasks {', '.join(shown[:-1])} and {shown[-1]}"
