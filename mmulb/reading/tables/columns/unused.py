"""Name each column that has figures, links or stations in it and is not used."""

from mmulb.reading.tables.columns import spreads
from mmulb.reading.tables.columns.other_figures import other_figures
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.columns.sorts import MOST_COLUMNS, Sort, sort_columns
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.words import content
from mmulb.reading.tables.words.headers import Kind
from mmulb.reading.tables.words.labels import STATION_WORDS, has_figures


def warn_of_unused(roles: Roles, log: Log) -> None:
    """A column that only numbers the rows, or that the user has set aside, needs no word."""
    table, tasks, figures = roles.table, roles.tasks(), []
    for column in [] if roles.is_own else roles.free()[:MOST_COLUMNS]:
        cells, unused = table.columns[column], f"{table.label(column)} is not used."
        if content.are_figures(cells) or (table.kind(column) is Kind.TIME and has_figures(cells)):
            is_setting = table.kind(column) is Kind.CYCLE and len(set(cells) - {""}) == 1
            if not is_setting and not content.count_up(cells):
                figures.append(column)
        elif table.says(column, STATION_WORDS) and len(set(cells)) > 1:
            log.advise(unused, "it gives today's stations", columns=table.option([column], "station"))
        elif content.lists_other_tasks(cells, roles.row_ids(), tasks):
            log.advise(unused, "it lists the predecessors", columns=table.option([column], "predecessors"))
    if figures:
        _warn_of_figures(roles, figures, log)


def _warn_of_figures(roles: Roles, unused: list[int], log: Log) -> None:
    """Advise the likeliest other reading: as more models if they look so, or else in place of the times."""
    table, times = roles.table, roles.all("time")
    said = (
        f"The times are taken from {table.labels(times)}. The figures in {table.labels(unused)} are not used."
    )
    sorts, aside = sort_columns(table, unused + times), other_figures(table, unused + times)
    twins = [c for c in unused if len(times) > 1 and all(table.resemble(c, time) for time in times[:4])]
    possible = [c for c in unused if c in twins or (sorts[c] is not Sort.OTHER and c not in aside)]
    possible = [column for column in possible if not spreads.is_worked_out(table, column, times)]
    alike = [c for c in possible if table.resemble(c, times[0])]
    models = [c for c in alike if sorts[c] in (Sort.UNKNOWN, Sort.NAMED) or len(times) > 1]
    if "time" in roles.given.values() or roles.all("reading") or not possible:
        log.warn(said)
    elif models and roles.times == "models" and sorts[times[0]] is not Sort.TOTAL:
        claim, option = f"{table.labels(times + models)} are models", table.option(times + models, "time")
        log.advise(said, claim, ask=models == possible, columns=option, times="models")
    else:
        best = min(possible, key=lambda column: sorts[column].value)
        claim, ask = f"the times are in {table.label(best)}", sorts[best].value <= sorts[times[0]].value
        log.advise(said, claim, ask=ask and len(times) == 1, columns=table.option([best], "time"))
