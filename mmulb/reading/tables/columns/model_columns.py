"""Which columns of times are product models, one each."""

from collections.abc import Collection

from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import Sort, of_sort
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import convert, is_error, is_nothing
from mmulb.reading.tables.words import content, lexicon
from mmulb.reading.tables.words.headers import Kind, mentions, model_in, model_key

_FEWEST_TO_JUDGE = 5


def known_models(roles: Roles, sorts: dict[int, Sort]) -> list[int]:
    table, demanded = roles.table, roles.clues.demanded
    named = [column for column in roles.models if column in sorts]
    return named or _with_flags(table, sorts, demanded) or _by_demand(table, sorts, demanded)


def demanded_but_empty(roles: Roles) -> list[int]:
    table = roles.table
    empty = [c for c in table.of_kind(None) if c not in roles.of and table.headers[c] and c not in table.used]
    return (
        sorted(_with_demand(table, roles.clues.demanded).intersection(empty))
        if empty and table.records
        else []
    )


def likely_models(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    """The columns of several models, or the one whose header says nothing."""
    named, unknown = of_sort(sorts, Sort.NAMED), of_sort(sorts, Sort.UNKNOWN)
    if of_sort(sorts, Sort.PLAIN):  # beside it, "Drying time" is no model, but "Time A" is
        sure = [
            c for c in named if mentions(table.headers[c], lexicon.MODEL) or len(table.meanings[c].rest) < 3
        ]
        return sure if len(sure) > 1 else []
    sure = [column for column in named if not mentions(table.meanings[column].rest, lexicon.PARTIAL)] or named
    labelled = of_sort(sorts, Sort.STANDARD, Sort.PARTIAL, Sort.CYCLE, Sort.DERIVED, Sort.TOTAL)
    if not sure and len(unknown) > bool(labelled):
        sure = _plausible(table, unknown)
    alike = [
        c for c in sorts if c not in sure and any(_is_alike(table, c, sorts[c], model) for model in sure[:3])
    ]
    standard = of_sort(sorts, Sort.STANDARD)
    if standard and (not named or len(sure + alike) < 2):
        return []
    if len(sure + alike) == 1 and not named:
        log.warn(f"From its content, {table.label(sure[0])} is read as the task times.")
    return sorted(sure + alike)


def _with_demand(table: Table, demanded: Collection[str]) -> set[int]:
    """The columns that are named in a list of demand, or filled in a row of it."""
    rows = [table.sheet.rows[number] for number in table.demand_rows]
    return {
        column
        for column, header in enumerate(table.headers)
        if any(not is_nothing(row[column]) for row in rows)
        or (header and any(model_key(name) in demanded for name in (header, model_in(header))))
    }


def _by_demand(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """Whatever has a demand is a model, however it is called."""
    found = [
        column
        for column in _with_demand(table, demanded) & sorts.keys()
        if sorts[column] not in (Sort.TOTAL, Sort.DERIVED, Sort.PLAIN)
        and (content.are_figures(table.columns[column]) or not content.filled(table.columns[column]))
    ]
    if not found or len(found) < len(demanded):
        return []
    undemanded = [c for c in of_sort(sorts, Sort.UNKNOWN) if _is_alike(table, c, Sort.UNKNOWN, found[0])]
    return sorted({*found, *undemanded, *of_sort(sorts, Sort.NAMED)})


def _with_flags(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """One column of times, and for each model a column that ticks the tasks it needs."""
    times, in_demand = of_sort(sorts, Sort.PLAIN, Sort.STANDARD), _with_demand(table, demanded)
    models = [c for c in sorts if c in in_demand or mentions(table.headers[c], lexicon.MODEL)]
    flags = [c for c in models if c not in times and content.are_marks(table.columns[c])]
    return [times[0], *flags] if times and len(flags) > 1 else []


def _is_alike(table: Table, column: int, sort: Sort, model: int) -> bool:
    """Whether a column holds another model's times. A header that speaks against it asks for more."""
    if sort in (Sort.STANDARD, Sort.DOUBTFUL) and table.meanings[column].kind is not Kind.OTHER:
        return _size(table, model) / 2 <= _size(table, column) <= _size(table, model) * 2
    may_be = sort in (Sort.NAMED, Sort.UNKNOWN, Sort.DOUBTFUL, Sort.PARTIAL)
    return may_be and content.resemble(table.columns[column], table.columns[model])


def _size(table: Table, column: int) -> float:
    return convert(content.typical(table.columns[column]), table.meanings[column].unit or "s", "s")


def _plausible(table: Table, unknown: list[int]) -> list[int]:
    """Without row numbers, stations, constants, and figures of quite another size than most."""
    columns = table.columns
    left = [
        c for c in unknown if not (content.count_up(columns[c]) or content.look_like_stations(columns[c]))
    ]
    if table.header_row is None and left and all(value.is_integer() for value in table.figures(left[0])):
        # Beside whole times, fractions of another size are their variance or a share.
        left = [
            c
            for c in left
            if all(map(float.is_integer, table.figures(c))) or content.resemble(columns[c], columns[left[0]])
        ]
    if len(table.records) >= _FEWEST_TO_JUDGE:
        left = [column for column in left if len(set(columns[column])) > 1] or left
        sizes = {column: _size(table, column) for column in left}
        kin = {a: [b for b in left if sizes[a] / 4 <= sizes[b] <= sizes[a] * 4] for a in left}
        left = kin[max(left, key=lambda column: (len(kin[column]), sizes[column]))] if left else []
    broken = [column for column in unknown if all(map(is_error, content.filled(columns[column])))]
    return sorted({*left, *broken}) or unknown[:1]
