"""Which columns hold a task's optional fields, such as its equipment."""

from mmulb.model.parts import TASK_FIELDS
from mmulb.reading.sheet import text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import Kind, is_one_of, mentions, split_unit, without

_MOST_CATEGORIES = 6
_TEXTS = [field.name for field in TASK_FIELDS if field.kind == "text" and field.name in plant_lexicon.FIELDS]


def choose_texts(roles: Roles) -> None:
    for column in roles.free():
        if field := text_field(roles.table, column):
            roles.give(field, [column])


def text_field(table: Table, column: int) -> str | None:
    """By its header, or for a category by words such as `waste` in its cells."""
    cells = table.columns[column]
    field = next((name for name in _TEXTS if _is_headed(table, column, name)), None)
    if field is None and table.meanings[column].kind in (None, Kind.OTHER):
        words = [text_of(cell) for cell in content.filled(cells[:50])]
        known = sum(is_one_of(word, plant_lexicon.VALUE_OR_WASTE) for word in words)
        field = (
            "category"
            if known > len(words) / 3 and len(set(words)) <= min(_MOST_CATEGORIES, max(2, len(words) / 2))
            else None
        )
    return None if field is None or content.are_figures(cells) else field


def choose_deviation(roles: Roles) -> None:
    """One column for all models. Negative figures are deviations from a target."""
    table = roles.table
    found = [column for column in roles.free() if is_deviation(table, column)]
    if len(found) == 1 and min(table.figures(found[0])) >= 0:
        roles.give("deviation", found)


def is_deviation(table: Table, column: int) -> bool:
    is_share = "%" in table.headers[column]
    return (
        not is_share and _is_headed(table, column, "deviation") and content.are_figures(table.columns[column])
    )


def machine_time_among(table: Table, columns: list[int]) -> int | None:
    """`Auto` alone may be a product, and `Machine` a number, so those need a manual time beside them."""
    found = [column for column in columns if _is_headed(table, column, "machine_time")]
    if len(found) != 1 or len(columns) < 2:
        return None
    about, header = table.meanings[found[0]], table.headers[found[0]]
    others = [table.headers[column] for column in columns if column != found[0]]
    beside_parts = any(mentions(other, plant_lexicon.VALUE_OR_WASTE) for other in others)
    beside_time = any(table.meanings[column].kind is Kind.TIME for column in columns)
    if mentions(header, "auto, automatic"):
        return found[0] if beside_parts or beside_time else None
    beside_manual = any(mentions(other, plant_lexicon.BY_HAND) for other in others)
    return found[0] if about.kind is Kind.TIME or about.unit or beside_parts or beside_manual else None


def _is_headed(table: Table, column: int, field: str) -> bool:
    label, words = split_unit(table.headers[column])[1], plant_lexicon.FIELDS[field]
    if not mentions(label, words):
        return False
    beside = (lexicon.TASK,) if field in _TEXTS else (lexicon.CYCLE, lexicon.TIME, lexicon.TASK)
    return not without(label, words, *beside, plant_lexicon.BESIDE_FIELD, lexicon.JOINING)
