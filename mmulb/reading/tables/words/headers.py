"""What a header or a label says about the cells that it stands for."""

import re
import unicodedata
from collections.abc import Iterable
from enum import Enum, auto
from functools import cache, lru_cache, partial
from typing import NamedTuple

from mmulb.reading.sheet import Cell
from mmulb.reading.tables.words import lexicon

_LONGEST_HEADER = 80
_WORD = re.compile(r"[^\W_]+")
# Thai, Korean, Japanese and Chinese.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u1100-\u11ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af]+")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Za-z])(?=\d)")
_NUMBER_SIGN = re.compile(r"[#№]|\b[Nn]\.?[º°]")
_PER_PIECE = re.compile(r"(?i)(?:[ _]per[ _]|/ ?)(?:unit|piece|pcs?|part|ea|each|stk)$")
_LAST_WORD = re.compile(r"(?s)(.*[a-z])([A-Z][a-z]+)|(.*[^\W_])[\W_]+([^\W\d_]+)\.?")
_BRACKETS = re.compile(r"[(\[（][^()\[\]（）]*[)\]）]")


class Kind(Enum):
    """What a header or a label stands for, as far as its words show."""

    ID = auto()
    TASK = auto()  # ids or names, as the content shows
    NAME = auto()
    TIME = auto()
    CYCLE = auto()
    PREDECESSORS = auto()
    SUCCESSORS = auto()
    MODEL = auto()
    DEMAND = auto()
    STATION = auto()
    SEQUENCE = auto()
    FREQUENCY = auto()
    UNIT = auto()
    LAYOUT = auto()
    TOTAL = auto()
    OTHER = auto()


LINK_KINDS = (Kind.PREDECESSORS, Kind.SUCCESSORS)
LABEL_KINDS = (Kind.ID, Kind.TASK, Kind.NAME)
TIME_KINDS = (Kind.TIME, Kind.CYCLE)
_CORE = (*LABEL_KINDS, *LINK_KINDS, *TIME_KINDS)


class Meaning(NamedTuple):
    """What a header says. For `Time, Desk (s)` that is the kind TIME, the `rest` `desk` and the unit `s`."""

    kind: Kind | None = None
    rest: str = ""
    unit: str = ""

    @property
    def exact(self) -> bool:
        return self.kind is not None and not self.rest


@lru_cache(maxsize=8192)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation: `duration sec` for `durationSec`."""
    text = _HUMP.sub(" ", _NUMBER_SIGN.sub(" no ", text)).casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("∑", "σ"))
        text = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
        text = _UNSPACED.sub(r" \g<0> ", text)
    return " ".join(_WORD.findall(text))


@cache
def _pattern(vocabulary: str) -> re.Pattern[str]:
    entries = sorted((entry.strip() for entry in vocabulary.split(",")), key=len, reverse=True)
    spaced, unspaced = list[str](), list[str]()
    for entry in entries:
        expression = r"\w*".join(re.escape(plain(part)) for part in entry.split("*"))
        (unspaced if _UNSPACED.match(entry) else spaced).append(expression)
    return re.compile("|".join([rf"\b(?:{'|'.join(spaced)})\b", *unspaced]))


@lru_cache(maxsize=16384)
def mentions(text: str, vocabulary: str) -> bool:
    return bool(_pattern(vocabulary).search(plain(text[:_LONGEST_HEADER])))


@lru_cache(maxsize=16384)
def is_one_of(text: str, vocabulary: str) -> bool:
    return len(text) <= _LONGEST_HEADER and bool(_pattern(vocabulary).fullmatch(plain(text)))


def without(text: str, *vocabularies: str) -> str:
    """The plain words of `text` that are in none of the vocabularies."""
    rest = plain(text)
    for vocabulary in vocabularies:
        rest = _pattern(vocabulary).sub(" ", rest)
    return " ".join(rest.split())


def says_only(text: str, vocabulary: str, *beside: str) -> bool:
    """Whether `text` has a word of the vocabulary, and no other words but those `beside` it."""
    return mentions(text, vocabulary) and not without(text, vocabulary, *beside)


def unit_named(text: str) -> str:
    """The unit that `text` is a name of, or nothing."""
    return next((unit for unit, (_, names) in lexicon.UNITS.items() if is_one_of(text, names)), "")


def meaning(cell: Cell) -> Meaning:
    if not isinstance(cell, str) or not cell or (cell[0].isdigit() and cell[-1].isdigit()):
        return Meaning()
    return classify(cell)


def announces_links(title: str) -> bool:
    return meaning(title).kind in LINK_KINDS or mentions(title, lexicon.LINKS)


def core_kinds(cells: Iterable[Cell]) -> set[Kind]:
    """The kinds of a task table's main columns that these cells name."""
    return {kind for cell in cells if (kind := meaning(cell).kind) is not None and kind in _CORE}


@lru_cache(maxsize=8192)
def classify(header: str) -> Meaning:
    if len(header) > _LONGEST_HEADER:
        header = _BRACKETS.sub("", header[:500]).partition("\n")[0]
        if len(header) > _LONGEST_HEADER:
            return Meaning(rest=header)
    unit, label = split_unit(header)
    # An aside in brackets, as in "Predecessors (task numbers)", counts only where the rest says nothing.
    outside = _BRACKETS.sub(" ", label)
    for kind, phrases in ((Kind.SUCCESSORS, lexicon.LATER), (Kind.PREDECESSORS, lexicon.EARLIER)):
        if is_one_of(outside.strip() or label, phrases):
            return Meaning(kind, "", unit)
    if (found := _kind(outside) or _kind(label)) is None:
        return Meaning(Kind.TIME if unit and not plain(label) else None, plain(label), unit)
    return Meaning(found, without(label if found is Kind.TIME else outside, *_WORDS[found]), unit)


@lru_cache(maxsize=8192)
def split_unit(header: str) -> tuple[str, str]:
    """The time unit in a header, and the header without it."""
    for aside in _BRACKETS.findall(header):
        unit = unit_named(without(aside, "in, en, em, per, unit, pc, piece, pcs, time"))
        if unit or re.search(r"mm?:ss|h:mm", aside.lower()):
            return unit, header.replace(aside, " ").strip()
    if unit := unit_named(header):
        # Alone, one letter is more likely the name of a model than a unit.
        return (unit, "") if len(header) > 1 or not header.isascii() else ("", header)
    last = _LAST_WORD.fullmatch(_PER_PIECE.sub("", header))
    start, end = (last[1] or last[3], last[2] or last[4]) if last else ("", "")
    if (unit := unit_named(end)) and (len(end) > 1 or (end.islower() and mentions(start, lexicon.TIME))):
        return unit, start
    return "", header


_NOUNS = (lexicon.TASK, lexicon.ID)
_BESIDE_LINKS = (*_NOUNS, lexicon.FILLER, "immediate*, direct*, list")
# The words of each kind of header, and then those that may stand beside them and add nothing.
_WORDS = {
    Kind.ID: (lexicon.ID, *_NOUNS, "of, de, d"),
    Kind.TASK: (lexicon.TASK, lexicon.FILLER),
    Kind.NAME: (lexicon.NAME, *_NOUNS, lexicon.FILLER, "d, l"),
    Kind.TIME: (f"{lexicon.TIME}, {lexicon.CYCLE}", lexicon.TASK, lexicon.JOINING, lexicon.PLANNED),
    Kind.CYCLE: (lexicon.CYCLE, lexicon.TIME, lexicon.FILLER, lexicon.CYCLE, "max, maximum, c"),
    Kind.PREDECESSORS: (lexicon.PREDECESSORS, *_BESIDE_LINKS),
    Kind.SUCCESSORS: (lexicon.SUCCESSORS, *_BESIDE_LINKS),
    Kind.MODEL: (lexicon.MODEL, lexicon.NAME, lexicon.ID, "type"),
    Kind.DEMAND: (lexicon.DEMAND, lexicon.MODEL, lexicon.FILLER, "percent*, customer"),
    Kind.STATION: (lexicon.STATION, lexicon.TODAY, lexicon.NAME, *_NOUNS, lexicon.FILLER),
    Kind.SEQUENCE: (lexicon.SEQUENCE,),
    Kind.FREQUENCY: (lexicon.FREQUENCY,),
    Kind.UNIT: (lexicon.UNIT, lexicon.TIME, lexicon.FILLER),
    Kind.LAYOUT: (lexicon.LAYOUT,),
    Kind.TOTAL: (lexicon.TOTAL, lexicon.TIME, lexicon.TASK, lexicon.MODEL, lexicon.FILLER, "content"),
    Kind.OTHER: (lexicon.OTHER,),
}
# The first kinds must be all that a header says. For the others, one word in it is enough.
_WHOLE_HEADERS = (Kind.CYCLE, Kind.LAYOUT, Kind.STATION, Kind.DEMAND, Kind.UNIT, Kind.MODEL, Kind.TOTAL)
_PARTS_OF_HEADERS = (Kind.FREQUENCY, Kind.OTHER, Kind.TIME, Kind.NAME, Kind.SEQUENCE, Kind.ID, Kind.TASK)


def _kind(label: str) -> Kind | None:
    """The first that fits. Narrow kinds come first: `Predecessor task` is not a task."""
    has = partial(mentions, label)
    if has("number of, no of, count, anzahl") and not has(lexicon.DEMAND):
        return Kind.OTHER
    if not has(f"{lexicon.TIME}, {lexicon.STATION}, type, lag"):
        if has(lexicon.SUCCESSORS) and not has("before this, required before"):
            return Kind.SUCCESSORS
        if has(lexicon.PREDECESSORS):
            return Kind.PREDECESSORS
    if whole := next((kind for kind in _WHOLE_HEADERS if says_only(label, *_WORDS[kind])), None):
        return whole
    if has(lexicon.TIME) and has(lexicon.STATION) and not has(f"{lexicon.FREQUENCY}, wagon"):
        return Kind.OTHER
    return next((kind for kind in _PARTS_OF_HEADERS if has(_WORDS[kind][0])), None)


def spelling(name: str) -> str:
    """Without the case, width, spacing and last full stop in which one name is typed differently."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().rstrip(".").split())


def model_key(name: str) -> str:
    """What is left to compare of a model's name: `a` for both `A` and `Model A`."""
    return (without(name, lexicon.MODEL) or plain(name) or name).replace(" ", "")


def model_in(header: str) -> str:
    """The model's name in the header of its times, as it was typed: `Desk` in `Time, Desk (s)`."""
    label = split_unit(header)[1]
    if classify(header).kind is not Kind.TIME:
        return label or header
    timing = f"{lexicon.TIME}, {lexicon.CYCLE}, {lexicon.TASK}, processing, for, of, in, für, de, del, pour"
    parts = re.split(r"([\s_:,()\[\]]+|(?<=[a-z]{2})(?=[A-Z]))", label)
    said = [k for k in range(0, len(parts), 2) if without(parts[k], timing)]
    name = "".join(parts[said[0] : said[-1] + 1]) if said else ""
    if name.count("(") > name.count(")"):
        name += ")"
    return label if name.isdigit() and len(name) < 3 else name
