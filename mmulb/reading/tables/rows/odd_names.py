"""Tasks with a name such as `Total` or `Takt`, which the words alone would take for something else."""

import math
from itertools import count, takewhile

from mmulb.reading.sheet import Row, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.rows.row_kinds import RowKind, RowSorter
from mmulb.reading.tables.words import lexicon
from mmulb.reading.tables.words.headers import is_one_of
from mmulb.reading.tables.words.labels import label_of

_BY_THEIR_FIGURES = (RowKind.OUTLINE, RowKind.UNNAMED_TOTAL)
_LONGEST = 3  # times the longest of the other tasks


def oddly_named(roles: Roles, sorter: RowSorter, kinds: dict[int, RowKind]) -> tuple[set[int], set[int]]:
    """The rows that are filled in like the tasks, stand among them, and do not add them up.

    Also returns those that may be tasks: they look the same, but stand first or last, as a demand does.
    """
    sheet, top = roles.table.sheet, roles.table.header_row
    seen = sheet.uncut or sheet.rows
    tasks = [n for n, kind in kinds.items() if kind is RowKind.TASK and any(sorter.times(sheet.rows[n]))]
    if not tasks or top is None or roles.times == "stations":
        return set(), set()
    every = [time for number in tasks for time in sorter.times(seen[number]) if time]
    shortest, longest = min(every), max(every)

    def sums_up(number: int, block: list[float]) -> bool:
        times = sorter.times(seen[number])
        below = takewhile(tasks.__contains__, count(number + 1))
        blocks = [block, *([sum(sorter.times(seen[n])) for n in rows] for rows in (below, tasks))]
        is_called_so = kinds.get(number) in (RowKind.TOTAL, RowKind.AVERAGE)
        return is_called_so and any(_sums_up(sum(times), b, is_long=max(times) > longest) for b in blocks)

    found, doubtful, waiting, block = set[int](), set[int](), set[int](), list[float]()
    for number in range(top + 1, len(seen)):
        row, times = seen[number], sorter.times(seen[number])
        is_candidate = any(times) and kinds.get(number) not in _BY_THEIR_FIGURES
        if number not in tasks and not (is_candidate and sorter.is_filled_in(number, row)):
            waiting, block = set(), []
            if number > tasks[-1]:
                break
            continue
        is_task = number in tasks or sorter.is_known_task(number, row)
        if not is_task and (max(times) > _LONGEST * longest or sums_up(number, block)):
            break
        if is_task or (block and _is_no_figure_of_the_line(row, max(times), longest)):
            found, waiting = found | waiting | {number}, set()
        else:
            if block or kinds.get(number) is not RowKind.DEMAND:
                waiting.add(number)
            if shortest / 2 < min(times) <= max(times) < 1.5 * longest:
                doubtful.add(number)
        block.append(sum(times))
    return found.difference(tasks), doubtful - found


def _sums_up(figure: float, block: list[float], *, is_long: bool) -> bool:
    """Whether the figure is the total or the average of a block. A total may be old, or in minutes."""
    is_near = is_long and math.isclose(figure, sum(block), rel_tol=0.25)
    worked_out = (sum(block), sum(block) / 60, sum(block) / (len(block) or 1))
    return is_near or any(math.isclose(figure, value, rel_tol=0.02) for value in worked_out)


def _is_no_figure_of_the_line(row: Row, figure: float, longest: float) -> bool:
    """A total that adds up nothing, or a cycle time in which the tasks do not fit."""
    label = text_of(label_of(row))
    is_total = is_one_of(label, f"{lexicon.TOTAL}, {lexicon.DERIVED}")
    return is_total or (is_one_of(label, lexicon.CYCLE) and longest / 10 < figure < longest)
