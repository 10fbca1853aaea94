"""Which columns of times are product models, one each."""

import statistics

from mmulb.reading.tables.columns import spreads
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import MOST_COLUMNS, Sort, of_sort, sort_columns
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.values import convert, is_error, is_nothing
from mmulb.reading.tables.words import content, lexicon, plant_lexicon
from mmulb.reading.tables.words.headers import TIME_KINDS, Kind, Meaning, mentions, model_in, model_key
from mmulb.reading.tables.words.labels import label_of

_FEWEST_TO_JUDGE = 5
_NEVER_MODELS = (Sort.TOTAL, Sort.DERIVED, Sort.PLAIN)
_KINDS_OF_FIGURES = (
    *(plant_lexicon.READING, plant_lexicon.NOT_ONE_CYCLE, plant_lexicon.SETUP, plant_lexicon.RATE),
    *(plant_lexicon.FIELDS["machine_time"], plant_lexicon.AS_PROPOSED),
)


def oddly_named_models(roles: Roles) -> list[int]:
    """The columns of all models, where one has a name such as `Station` or `Total`. Otherwise none.

    Such a column has a demand like the others, or stands next to them and has much the same figures.
    """
    table, cells = roles.table, roles.table.columns
    figures = [c for c in roles.free()[:MOST_COLUMNS] if table.has_figures(c)]
    figures = [c for c in figures if not (content.count_up(cells[c]) or content.are_marks(cells[c]))]
    sorts = sort_columns(table, figures)
    unknown = [c for c in of_sort(sorts, Sort.UNKNOWN) if table.headers[c] and not spreads.is_part(table, c)]
    usual = [c for c in unknown if not any(table.says(c, words) for words in _KINDS_OF_FIGURES)]
    demanded = sorted(with_demand(roles).intersection(figures))
    are_alike = all(table.resemble(column, demanded[0]) for column in demanded)
    if len(demanded) > 1 and (are_alike or set(usual) & set(demanded)):
        models = [column for column in demanded if not _is_for_all_models(table, column, demanded)]
    else:
        models = _with_twins(table, sorts, usual)
    # A header of several words, such as `Time Desk`, says what it means.
    spelt_out = [c for c in table.of_kind(Kind.TIME) if not table.meanings[c].exact]
    odd = [column for column in models if column not in usual + spelt_out]
    if roles.models or not odd:
        return []
    for column in odd:
        table.meanings[column] = Meaning(unit=table.meanings[column].unit)
    return models


def likely_models(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    """The columns of several models, or the one whose header says nothing."""
    named, unknown = of_sort(sorts, Sort.NAMED), of_sort(sorts, Sort.UNKNOWN)
    if of_sort(sorts, Sort.PLAIN):  # beside it, "Drying time" is no model, but "Time A" is
        sure = [c for c in named if table.says(c, lexicon.MODEL) or len(table.meanings[c].rest) < 3]
        return sure if len(sure) > 1 else []
    sure = [column for column in named if not mentions(table.meanings[column].rest, lexicon.PARTIAL)] or named
    labelled = of_sort(sorts, Sort.STANDARD, Sort.PARTIAL, Sort.CYCLE, Sort.DERIVED, Sort.TOTAL)
    if not sure and len(unknown) > (1 if labelled else 0) and not _stands_apart(table, labelled, unknown):
        sure = _plausible(table, unknown)
    alike = [c for c in sorts if c not in sure and any(_is_alike(table, c, sorts[c], m) for m in sure[:3])]
    standard = of_sort(sorts, Sort.STANDARD)
    if standard and (not named or len(sure + alike) < 2):
        return []
    if len(sure + alike) == 1 and not named:
        log.warn(f"From its content, {table.label(sure[0])} is read as the task times.")
    return sorted(sure + alike)


def _with_twins(table: Table, sorts: dict[int, Sort], usual: list[int]) -> list[int]:
    """The `usual` columns and their neighbours with much the same figures. None beside a column of times."""
    run = next((run for run in spreads.runs(table, list(sorts)) if set(run) & set(usual)), [])
    usual = [column for column in usual if column in run]
    twins = [column for column in run if column not in usual and _is_twin(table, column, usual)]
    named = of_sort(sorts, Sort.NAMED, Sort.DOUBTFUL) if twins else []
    models = {*usual, *twins, *(c for c in named if c in run and _is_alike(table, c, sorts[c], twins[0]))}
    has_times = any(table.kind(c) in TIME_KINDS and table.variety(c) > 1 for c in sorts.keys() - models)
    return [] if has_times else sorted(models)


def _is_for_all_models(table: Table, column: int, demanded: list[int]) -> bool:
    """A total or a mean of the others, which has their whole demand under it."""
    rows = [content.figures([table.sheet.rows[number][c] for c in demanded]) for number in table.demand_rows]
    is_largest = any(row[demanded.index(column)] == max(row) for row in rows)
    return is_largest and spreads.is_worked_out(table, column, [c for c in demanded if c != column])


def _is_twin(table: Table, column: int, models: list[int]) -> bool:
    """Whether the figures are so like those of the models beside them that the header does not count."""
    own = table.columns[column]
    names_tasks = {*content.filled(own)} <= {*table.columns[table.used[0]]}
    if len(own) < 3 or names_tasks or spreads.series(table, models):
        return False
    if not all(table.resemble(column, model) for model in models[:4]):
        return False
    # Models share some tasks. A cost that follows the times does not.
    shared = sum(any(cell == table.columns[m][k] != "" for m in models) for k, cell in enumerate(own))
    has_same_unit = table.meanings[column].unit == table.meanings[models[0]].unit
    if table.kind(column) is Kind.OTHER and (shared < len(own) / 5 or not has_same_unit):
        return False
    if models[0] < column < models[-1]:
        return True
    if table.kind(column) in TIME_KINDS or spreads.is_worked_out(table, column, models):
        return False
    return len(models) > 1 or 0 < shared < len(own)


def _stands_apart(table: Table, timed: list[int], unknown: list[int]) -> bool:
    """Whether a column that is headed as a time has one for each task, and is unlike the other figures."""
    times = [c for c in timed if table.kind(c) in TIME_KINDS and "%" not in table.headers[c]]
    full = [c for c in times if all(table.figures(c)) and table.variety(c) > max(2, len(table.records) / 2)]
    unlike = [c for c in full if not any(table.resemble(c, other) for other in unknown)]
    return any(not spreads.adds_up(table, column, unknown) for column in unlike)


def with_demand(roles: Roles) -> set[int]:
    """The columns that are named in a list of demand, or filled in a row of it."""
    table, demanded = roles.table, roles.clues.demanded
    rows = [table.sheet.rows[number] for number in table.demand_rows]
    return {
        column
        for column, header in enumerate(table.headers)
        if any(not is_nothing(row[column]) and row[column] != label_of(row) for row in rows)
        or (header and any(model_key(name) in demanded for name in (header, model_in(header))))
    }


def by_demand(roles: Roles, sorts: dict[int, Sort]) -> list[int]:
    """Whatever has a demand is a model."""
    table = roles.table
    found = [c for c in with_demand(roles) & sorts.keys() if sorts[c] not in _NEVER_MODELS]
    found = [c for c in found if table.has_figures(c) or not content.filled(table.columns[c])]
    if not found or len(found) < len(roles.clues.demanded):
        return []
    undemanded = [c for c in of_sort(sorts, Sort.UNKNOWN) if _is_alike(table, c, Sort.UNKNOWN, found[0])]
    return sorted({*found, *undemanded, *of_sort(sorts, Sort.NAMED)})


def with_flags(roles: Roles, sorts: dict[int, Sort]) -> list[int]:
    """One column of times, and for each model a column that ticks the tasks it needs."""
    table, times, in_demand = roles.table, of_sort(sorts, Sort.PLAIN, Sort.STANDARD), with_demand(roles)
    models = [c for c in sorts if c in in_demand or table.says(c, lexicon.MODEL)]
    flags = [c for c in models if c not in times and content.are_marks(table.columns[c])]
    return [times[0], *flags] if times and len(flags) > 1 else []


def _is_alike(table: Table, column: int, sort: Sort, model: int) -> bool:
    """Whether a column holds another model's times. A header that speaks against it asks for more."""
    if sort in (Sort.STANDARD, Sort.DOUBTFUL) and table.kind(column) is not Kind.OTHER:
        return _size(table, model) / 2 <= _size(table, column) <= _size(table, model) * 2
    may_be = sort in (Sort.NAMED, Sort.UNKNOWN, Sort.DOUBTFUL, Sort.PARTIAL)
    return may_be and table.resemble(column, model)


def _size(table: Table, column: int) -> float:
    typical = statistics.median([value for value in table.figures(column)[:300] if value > 0] or [0])
    return convert(typical, table.meanings[column].unit or "s", "s")


def _plausible(table: Table, unknown: list[int]) -> list[int]:
    """Without row numbers, stations, constants, and figures of quite another size than most."""
    columns = table.columns
    left = [c for c in unknown if not content.count_up(columns[c])]
    left = [c for c in left if not content.look_like_stations(columns[c])]
    if table.header_row is None and left and all(value.is_integer() for value in table.figures(left[0])):
        # Beside whole times, fractions of another size are their variance or a share.
        left = [c for c in left if all(map(float.is_integer, table.figures(c))) or table.resemble(c, left[0])]
    if len(table.records) >= _FEWEST_TO_JUDGE:
        left = [column for column in left if table.variety(column) > 1] or left
        sizes = {column: _size(table, column) for column in left}
        kin = {a: [b for b in left if sizes[a] / 4 <= sizes[b] <= sizes[a] * 4] for a in left}
        left = kin[max(left, key=lambda column: (len(kin[column]), sizes[column]))] if left else []
    broken = [column for column in unknown if all(map(is_error, content.filled(columns[column])))]
    return sorted({*left, *broken}) or unknown[:1]
