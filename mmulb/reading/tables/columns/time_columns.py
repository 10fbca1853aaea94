"""Which columns of figures are task times, and which are something else."""

from collections.abc import Collection
from enum import Enum, auto

from mmulb.model.validation import MOST_MODELS
from mmulb.reading.tables import content, lexicon, plant_lexicon
from mmulb.reading.tables.columns import fields, spreads
from mmulb.reading.tables.columns.spreads import Spread
from mmulb.reading.tables.headers import Kind, is_one_of, mentions, model_in, model_key, split_unit, without
from mmulb.reading.tables.labels import has_figures
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.roles import Roles
from mmulb.reading.tables.table import Table
from mmulb.reading.tables.values import convert, is_error, is_nothing
from mmulb.reading.understanding import TIME_COLUMNS, TimeColumns

_MOST_COLUMNS = 4 * MOST_MODELS  # whose content is studied
_FEWEST_TO_JUDGE = 5


class Sort(Enum):
    """In the order in which a line without models takes its one column of times."""

    PLAIN = auto()  # Time
    STANDARD = auto()  # Standard time
    NAMED = auto()  # Time Desk, or Model A
    TOTAL = auto()
    DERIVED = auto()  # Weighted time
    PARTIAL = auto()  # Walk time
    CYCLE = auto()
    UNKNOWN = auto()  # Desk
    DOUBTFUL = auto()  # Side table, or Labour cost
    OTHER = auto()


_QUALITIES = {
    Sort.STANDARD: lexicon.STANDARD,
    Sort.DERIVED: lexicon.DERIVED,
    Sort.PARTIAL: lexicon.PARTIAL,
}


def choose_times(roles: Roles, meaning: TimeColumns | None) -> None:
    """`meaning` is the user's word on what several columns of times are."""
    table, log, given = roles.table, roles.log, roles.all("time")
    if not given and (given := roles.all("reading")):
        meaning = "readings"
    sorts = _sorts(table, roles.free()[:_MOST_COLUMNS]) | dict.fromkeys(
        _demanded_but_empty(roles), Sort.UNKNOWN
    )
    known = _known_models(roles, sorts)
    _set_machine_time_apart(roles, sorts, known)
    spread = _with_given(roles, given, sorts) if given else _found(table, sorts, known, log)
    if meaning is not None:
        several = with_figures(table, _of(sorts, Sort.NAMED, Sort.PARTIAL, Sort.UNKNOWN))
        is_one_guess = not given and len(spread.columns) < 2 <= len(several)
        spread = Spread(several if is_one_guess else spread.columns, meaning)
    columns = spread.columns
    if spread.meaning == "readings" and not given and (standard := _standard_time(table, sorts, columns)):
        roles.of.update(dict.fromkeys(columns, "reading") | {standard[0]: "time"})
        log.warn(
            f"The times are taken from {table.label(standard[0])}, not the readings {table.labels(columns)}."
        )
        return
    roles.of.update(dict.fromkeys(columns, "time"))
    if len(columns) > 1:
        _say_what_they_are(roles, spread)
    if columns and not given:
        _warn_of_unused(table, sorts, columns, log)


def with_figures(table: Table, columns: list[int]) -> list[int]:
    """Those that could hold times at all."""
    never = (Kind.ID, Kind.SEQUENCE, Kind.DEMAND, Kind.FREQUENCY, Kind.OTHER)
    return [
        column
        for column in columns[:_MOST_COLUMNS]
        if not (table.meanings[column].exact and table.meanings[column].kind in never)
        and content.are_figures(table.columns[column])
    ]


def _say_what_they_are(roles: Roles, spread: Spread) -> None:
    roles.times = spread.meaning
    if spread.meaning == "parts":
        roles.models = spreads.models_of_parts(roles.table, spread.columns)
    said = f"{roles.table.labels(spread.columns)} are read as {TIME_COLUMNS[spread.meaning]}."
    if not spread.is_clear:
        others = " or ".join(other for other in TIME_COLUMNS if other != spread.meaning)
        roles.log.ask("times", f"{said} If they are {others}, say so with --times (times= in Python).")
    elif spread.meaning != "models":
        roles.log.warn(said)


def _sorts(table: Table, columns: list[int]) -> dict[int, Sort]:
    sorts = {column: _sort(table, column) for column in columns}
    # Beside `Max`, `Min` is no unit.
    extremes = [column for column in sorts if is_one_of(table.headers[column], "min, max, minimum, maximum")]
    sorts |= dict.fromkeys(extremes * (len(extremes) > 1), Sort.PARTIAL)
    now, then = (
        [c for c in with_figures(table, columns) if _says_only(table.headers[c], words)]
        for words in (plant_lexicon.AS_IT_IS, plant_lexicon.AS_PROPOSED)
    )
    return sorts | {now[0]: Sort.PLAIN} | dict.fromkeys(then, Sort.PARTIAL) if now and then else sorts


def _says_only(header: str, words: str) -> bool:
    label = split_unit(header)[1]
    return mentions(label, words) and not without(label, words, lexicon.CYCLE, lexicon.TIME, "state, method")


def _demanded_but_empty(roles: Roles) -> list[int]:
    table = roles.table
    empty = [c for c in table.of_kind(None) if c not in roles.of and table.headers[c] and c not in table.used]
    return (
        sorted(_with_demand(table, roles.clues.demanded).intersection(empty))
        if empty and table.records
        else []
    )


def _known_models(roles: Roles, sorts: dict[int, Sort]) -> list[int]:
    table, demanded = roles.table, roles.clues.demanded
    named = [column for column in roles.models if column in sorts]
    return named or _with_flags(table, sorts, demanded) or _by_demand(table, sorts, demanded)


def _set_machine_time_apart(roles: Roles, sorts: dict[int, Sort], known: list[int]) -> None:
    """A machine's own time does not load the operator, so neither does a total that includes it."""
    table = roles.table
    figures = [c for c in with_figures(table, list(sorts)) if sorts[c] is not Sort.OTHER]
    machine = roles.one("machine_time")
    if machine is None:
        machine = fields.machine_time_among(table, figures + roles.all("time"))
    if machine is None or machine in known or roles.of.setdefault(machine, "machine_time") != "machine_time":
        return
    sorts.pop(machine, None)
    others = [column for column in figures if column != machine and column not in known]
    parts = [c for c in others if spreads.is_part(table, c)] or [c for c in others if sorts[c] is Sort.PLAIN][
        :1
    ]
    for column in others:
        if parts and column not in parts and spreads.adds_up(table, column, [*parts, machine]):
            del sorts[column]


def _found(table: Table, sorts: dict[int, Sort], known: list[int], log: Log) -> Spread:
    if len(known) > 1:
        return Spread(known, "models")
    spread = spreads.find_spread(table, with_figures(table, list(sorts)))
    if spread is not None:
        wholes = [c for c in _of(sorts, Sort.PLAIN, Sort.STANDARD, Sort.TOTAL) if c not in spread.columns]
        if spread.meaning == "readings" or not wholes or spreads.models_of_parts(table, spread.columns):
            return spread
        if spread.meaning == "stations" and spreads.adds_up(table, wholes[0], spread.columns):
            del sorts[wholes[0]]
            return spread
        if spread.meaning == "parts":
            return Spread([min(wholes, key=lambda column: sorts[column].value)], "models")
    return _as_models(table, known or _models(table, sorts, log) or _single(table, sorts, log))


def _as_models(table: Table, columns: list[int]) -> Spread:
    """Unless their headers say `model`, columns that only count up, or differ in size, leave a doubt."""
    are_named = any(mentions(table.headers[column], lexicon.MODEL) for column in columns)
    are_alike = all(content.resemble(table.columns[c], table.columns[columns[0]]) for c in columns[1:4])
    return Spread(columns, "models", are_named or (are_alike and not spreads.series(table, columns)))


def _with_given(roles: Roles, given: list[int], free: dict[int, Sort]) -> Spread:
    """Naming one more of several columns keeps the others, but naming the one column of times replaces it."""
    table, ignored = roles.table, roles.all("ignore")
    sorts = _sorts(table, sorted([*given, *ignored, *free]))
    unaided = _found(table, sorts, _known_models(roles, sorts), Log())
    others = [column for column in unaided.columns if column in free]
    if len(unaided.columns) < 2 or (unaided.meaning != "models" and set(given).isdisjoint(unaided.columns)):
        others = []
    elif unaided.meaning == "models" and not set(ignored).isdisjoint(unaided.columns):
        others = [c for c in others if content.resemble(table.columns[c], table.columns[given[0]])]
    columns = sorted([*given, *others])
    return Spread(columns, "models" if set(columns).isdisjoint(unaided.columns) else unaided.meaning)


def _standard_time(table: Table, sorts: dict[int, Sort], readings: list[int]) -> list[int]:
    """The sheet's own time from its readings, best first. Each step towards it stands further right."""
    others = [column for column in reversed(sorts) if column not in readings]
    labelled = [c for c in others if sorts[c] is Sort.STANDARD or mentions(table.headers[c], "sam, smv")]
    worked_out = [
        column
        for column in others
        if sorts[column] not in (Sort.OTHER, Sort.DOUBTFUL)
        and not mentions(table.headers[column], "min, max, minimum, maximum, mode, median")
        and spreads.follows_mean(table, column, readings)
    ]
    return labelled or worked_out or [column for column in others if sorts[column] is Sort.PLAIN]


def _warn_of_unused(table: Table, sorts: dict[int, Sort], chosen: list[int], log: Log) -> None:
    left = [c for c, sort in sorts.items() if c not in chosen and sort is not Sort.OTHER]
    if len(chosen) > 1:
        left = [column for column in left if sorts[column] not in (Sort.TOTAL, Sort.DERIVED)]
    if left := [c for c in left if sorts[c] is not Sort.CYCLE or len(set(table.columns[c]) - {""}) > 1]:
        log.warn(
            f"The times are taken from {table.labels(chosen)}. The figures in {table.labels(left)} "
            "are not used; give a column the role 'time' to use it."
        )
    for column in table.of_kind(Kind.FREQUENCY):
        if set(table.figures(column)) - {0, 1}:
            log.warn(f"The times are not multiplied by {table.label(column)}.")


def _sort(table: Table, column: int) -> Sort:
    about, header, cells = table.meanings[column], table.headers[column], table.columns[column]
    if about.kind is Kind.TIME and about.exact:
        is_part = is_one_of(split_unit(header)[1], lexicon.SURELY_PARTIAL)  # in one word, as German has it
        return Sort.PARTIAL if is_part else Sort.PLAIN
    if not content.are_figures([0.0 if is_error(cell) else cell for cell in cells]):
        return Sort.DOUBTFUL if about.kind in (None, Kind.TIME) and has_figures(cells) else Sort.OTHER
    if about.kind in (Kind.CYCLE, Kind.TOTAL):
        return Sort.CYCLE if about.kind is Kind.CYCLE else Sort.TOTAL
    if fields.is_deviation(table, column):
        return Sort.OTHER
    if about.kind is Kind.TIME:
        if without(about.rest, lexicon.TOTAL, *_QUALITIES.values()):
            return Sort.NAMED
        return next((sort for sort, said in _QUALITIES.items() if mentions(about.rest, said)), Sort.TOTAL)
    if about.kind not in (None, Kind.MODEL):
        return Sort.OTHER if about.exact or content.count_up(cells) else Sort.DOUBTFUL
    if mentions(about.rest, lexicon.DERIVED) and not without(about.rest, lexicon.DERIVED, lexicon.FILLER):
        return Sort.DERIVED
    if is_one_of(about.rest, lexicon.SURELY_PARTIAL):
        return Sort.PARTIAL
    return Sort.NAMED if mentions(header, lexicon.MODEL) else Sort.UNKNOWN


def _of(sorts: dict[int, Sort], *wanted: Sort) -> list[int]:
    return [column for column, sort in sorts.items() if sort in wanted]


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
    undemanded = [c for c in _of(sorts, Sort.UNKNOWN) if _is_alike(table, c, Sort.UNKNOWN, found[0])]
    return sorted({*found, *undemanded, *_of(sorts, Sort.NAMED)})


def _with_flags(table: Table, sorts: dict[int, Sort], demanded: Collection[str]) -> list[int]:
    """One column of times, and for each model a column that ticks the tasks it needs."""
    times, in_demand = _of(sorts, Sort.PLAIN, Sort.STANDARD), _with_demand(table, demanded)
    models = [c for c in sorts if c in in_demand or mentions(table.headers[c], lexicon.MODEL)]
    flags = [c for c in models if c not in times and content.are_marks(table.columns[c])]
    return [times[0], *flags] if times and len(flags) > 1 else []


def _models(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    """The columns of several models, or the one whose header says nothing."""
    named, unknown = _of(sorts, Sort.NAMED), _of(sorts, Sort.UNKNOWN)
    if _of(sorts, Sort.PLAIN):  # beside it, "Drying time" is no model, but "Time A" is
        sure = [
            c for c in named if mentions(table.headers[c], lexicon.MODEL) or len(table.meanings[c].rest) < 3
        ]
        return sure if len(sure) > 1 else []
    sure = [column for column in named if not mentions(table.meanings[column].rest, lexicon.PARTIAL)] or named
    labelled = _of(sorts, Sort.STANDARD, Sort.PARTIAL, Sort.CYCLE, Sort.DERIVED, Sort.TOTAL)
    if not sure and len(unknown) > bool(labelled):
        sure = _plausible(table, unknown)
    alike = [
        c for c in sorts if c not in sure and any(_is_alike(table, c, sorts[c], model) for model in sure[:3])
    ]
    standard = _of(sorts, Sort.STANDARD)
    if standard and (not named or len(sure + alike) < 2):
        return []
    if len(sure + alike) == 1 and not named:
        log.warn(f"From its content, {table.label(sure[0])} is read as the task times.")
    return sorted(sure + alike)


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


def _single(table: Table, sorts: dict[int, Sort], log: Log) -> list[int]:
    best = min(sorts, key=lambda column: sorts[column].value, default=None)
    if best is None or sorts[best] is Sort.OTHER:
        return []
    if sorts[best] is Sort.DOUBTFUL:
        log.warn(f"From its content, {table.label(best)} is read as the task times.")
    return [best]
