"""What a column's cells look like, for where its header says too little."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import filterfalse, islice, pairwise

from mmulb.reading.sheet import Cell, text_of
from mmulb.reading.tables.values import is_amount, is_nothing, read_amount
from mmulb.reading.tables.words.ids import TaskIds
from mmulb.reading.understanding import Role

Cells = Sequence[Cell]

_ENOUGH = 300  # cells to judge a column by
_ENOUGH_FIGURES = 60
_ENOUGH_LINKS = 20_000
_HOPELESS = 15  # cells that list no task, after which a column is given up
_TICKS = {"1", "1.0", "x", "✓", "✔", "√", "●", "•", "○", "y", "yes", "true", "ja", "oui", "si", "sí"}
_BLANKS = {"", "0", "0.0", "-", "–", "—", ".", "n", "no", "false", "nein", "non"}


def filled(cells: Cells) -> list[Cell]:
    return [cell for cell in cells if not is_nothing(cell)]


def is_ticked(cell: Cell) -> bool:
    return cell != "" and text_of(cell).lower() in _TICKS


def ticked(cells: Cells) -> list[int]:
    """The places of the ticks."""
    ticks = set(filter(is_ticked, set(cells)))
    return [place for place, cell in enumerate(cells) if cell in ticks]


def are_marks(cells: Cells) -> bool:
    """Only ticks and blanks, as in a matrix. Some matrices put -1 opposite each 1."""
    return {text_of(cell).lower() for cell in set(cells)} <= _TICKS | _BLANKS | {"-1"}


def are_figures(cells: Cells) -> bool:
    """Mostly, so that a typing error is reported and does not hide the column."""
    sample = islice(filterfalse(is_nothing, cells), _ENOUGH_FIGURES)
    amounts = [read_amount(cell, ".") for cell in sample]
    return sum(amount is not None and amount.unit != "%" for amount in amounts) > 0.6 * len(amounts)


def are_wordy(cells: Cells) -> bool:
    """Names, as opposed to codes."""
    texts = list(islice((text_of(cell) for cell in cells if cell != ""), _ENOUGH))
    return sum(map(_is_wordy, texts)) > len(texts) / 2


@lru_cache(maxsize=4096)
def _is_wordy(text: str) -> bool:
    return bool(re.search(r"\D{3}", text)) and not re.fullmatch(r"\D*\d+\w?", text)


def are_distinct(cells: Cells) -> bool:
    return len(set(cells) - {""}) >= 0.7 * len(cells) > 0


def figures(cells: Cells) -> list[float]:
    amounts = (read_amount(cell, ".") for cell in cells)
    return [amount.value if amount and abs(amount.value) < 1e100 else 0.0 for amount in amounts]


def count_up(cells: Cells) -> bool:
    """1, 2, 3 in any order, or 10, 20, 30."""
    values = figures(cells) if len(set(cells)) == len(cells) else []
    steps = {b - a for a, b in pairwise(values)}
    in_steps = len(steps) == 1 and steps.pop() in (values[0], 1) and values[0] != values[-1]
    return len(values) > 3 and (in_steps or sorted(values) == list(range(1, len(values) + 1)))


def look_like_stations(cells: Cells) -> bool:
    """1, 1, 2, 2, 2, 3."""
    values = figures(cells)
    return len(values) > 4 and values[0] == 1 and {b - a for a, b in pairwise(values)} == {0, 1}


def start_again(steps: Cells, items: Cells) -> bool:
    """Whether a few items have several steps each, which differ within an item and repeat between them."""
    are_unique = len(set(zip(steps, items, strict=True))) == len(steps)
    return are_unique and 1 < len(set(items)) <= len(items) / 2 and len(set(steps)) < 0.8 * len(steps)


def share_of_tasks(cells: Cells, tasks: TaskIds) -> float:
    """How many of the filled cells list a known task."""
    hits = misses = links = 0
    for listed in map(tasks.listed, islice((cell for cell in cells if cell != ""), _ENOUGH)):
        if listed.ids:
            hits += 1
        elif listed.fault:
            misses += 1
        links += len(listed.ids)
        if misses > _HOPELESS + 2 * hits or links > _ENOUGH_LINKS:
            break
    return hits / (hits + misses) if hits else 0.0


def some_links(cells: Cells, owners: Sequence[str], tasks: TaskIds) -> Iterator[tuple[str, str]]:
    """Each task that a cell lists, with the cell's own task, as far as it takes to judge the column."""
    lists = zip(cells, owners, strict=True)
    links = ((task, owner) for cell, owner in lists for task in tasks.listed(cell, owner).ids)
    return islice(links, _ENOUGH_LINKS)


def lists_other_tasks(cells: Cells, owners: Sequence[str], tasks: TaskIds) -> bool:
    return share_of_tasks(cells, tasks) >= 0.5 and any(a != b for a, b in some_links(cells, owners, tasks))


def lists_none(cell: Cell) -> bool:
    return is_nothing(cell) or text_of(cell) in ("0", "-1")


def link_role(cells: Cells, owners: Sequence[str], tasks: TaskIds) -> Role | None:
    """Whether an unlabelled column lists earlier tasks, later tasks, or neither."""
    if cells and not is_amount(cells[0]) and not tasks.listed(cells[0]).ids:  # a word for the line's start
        cells = ["" if cell == cells[0] else cell for cell in cells]
    if share_of_tasks(cells, tasks) < 0.75 or not any(map(lists_none, cells)):
        return None
    order = tasks.in_order if are_wordy(owners) else sorted(tasks.in_order, key=natural_key)
    rank = {task: place for place, task in enumerate(order)}
    links = set(some_links(cells, owners, tasks))
    steps = [rank[task] - rank[owner] for task, owner in links]
    back, forward = sum(step < 0 for step in steps), sum(step > 0 for step in steps)
    if len({owner for _, owner in links}) == len(owners) or back + forward < 0.8 * len(steps):
        return None
    # Times can be task numbers by chance, but they would not all point one way.
    if all(map(is_amount, filled(cells))):
        varied = len({task for task, _ in links}) >= max(0.3 * len(links), min(2, len(links)))
        if max(back, forward) < len(steps) or not varied:
            return None
    return "predecessors" if back >= forward else "successors"


def natural_key(text: str) -> list[tuple[int, str]]:
    """Sorts 2 before 10, and Z before AA."""
    return [(len(part), part) for part in re.findall(r"\d+|\D+", text.casefold())]
