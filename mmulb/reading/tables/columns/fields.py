"""Which columns hold a task's optional fields, such as its equipment."""

from mmulb.model.parts import TASK_FIELDS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, is_one_of, mentions, says_only, split_unit

_MOST_CATEGORIES = 6
_TEXTS = [field.name for field in TASK_FIELDS if field.kind == "text"]


def choose_texts(roles: Roles) -> None:
    for column in roles.free():
        field = text_field(roles.table, column)
        if field and field not in roles.given.values() and (field == "note" or roles.one(field) is None):
            roles.of[column] = field


def choose_benches(roles: Roles) -> None:
    """`Width` alone may be that of a part, so it needs a column of benches beside it."""
    table, words = roles.table, plant_lexicon.FIELDS
    roles.give("bench", [c for c in roles.free() if _says_only(table.headers[c], words["bench"], lexicon.ID)])
    beside = (words["bench"], "m, cm, mm, metre*, meter*, ft")
    widths = [c for c in roles.free() if _says_only(table.headers[c], words["width"], *beside)]
    roles.give("width", [c for c in widths if roles.all("bench") or table.says(c, words["bench"])])


def text_field(table: Table, column: int) -> str | None:
    """By its header, or for a category by words such as `waste` in its cells."""
    cells = table.columns[column]
    field = next((name for name in _TEXTS if _is_headed(table, column, name)), None)
    if field is None and table.kind(column) in (None, Kind.OTHER):
        words = [text_of(cell) for cell in content.filled(cells[:50])]
        known = sum(is_one_of(word, plant_lexicon.VALUE_OR_WASTE) for word in words)
        are_few = len(set(words)) <= min(_MOST_CATEGORIES, max(2, len(words) / 2))
        field = "category" if are_few and known > len(words) / 3 else None
    return None if field is None or content.are_figures(cells) else field


def choose_deviation(roles: Roles) -> None:
    """One column for all models. Negative figures are deviations from a target."""
    table = roles.table
    found = [column for column in roles.free() if is_deviation(table, column)]
    if len(found) == 1 and min(table.figures(found[0])) >= 0:
        roles.give("deviation", found)


def is_deviation(table: Table, column: int) -> bool:
    is_share = "%" in table.headers[column]
    return not is_share and _is_headed(table, column, "deviation") and table.has_figures(column)


def machine_time_among(table: Table, columns: list[int]) -> int | None:
    """`Auto` alone may be a product, and `Machine` a number, so those need a manual time beside them."""
    found = [column for column in columns if _is_headed(table, column, "machine_time")]
    if len(found) != 1 or len(columns) < 2:
        return None
    about, header = table.meanings[found[0]], table.headers[found[0]]
    others = [table.headers[column] for column in columns if column != found[0]]
    beside_parts = any(mentions(other, plant_lexicon.VALUE_OR_WASTE) for other in others)
    beside_time = any(table.kind(column) is Kind.TIME for column in columns)
    if mentions(header, "auto, automatic"):
        return found[0] if beside_parts or beside_time else None
    beside_manual = any(mentions(other, plant_lexicon.BY_HAND) for other in others)
    return found[0] if about.kind is Kind.TIME or about.unit or beside_parts or beside_manual else None


def _is_headed(table: Table, column: int, field: str) -> bool:
    beside = (lexicon.TASK,) if field in _TEXTS else (lexicon.CYCLE, lexicon.TIME, lexicon.TASK)
    return _says_only(table.headers[column], plant_lexicon.FIELDS[field], *beside)


def _says_only(header: str, words: str, *beside: str) -> bool:
    return says_only(split_unit(header)[1], words, *beside, plant_lexicon.BESIDE_FIELD, lexicon.JOINING)
