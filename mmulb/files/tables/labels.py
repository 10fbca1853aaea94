"""What a single row shows about itself, before any column has a role."""

from collections.abc import Sequence

from mmulb.files.sheet import Cell, text_of
from mmulb.files.tables import words
from mmulb.files.tables.headers import Kind, core_kinds, is_one_of, meaning
from mmulb.files.tables.values import is_amount

Row = Sequence[Cell]


def first_filled(row: Row) -> Cell:
    return next((cell for cell in row if cell != ""), "")


def count_filled(row: Row) -> int:
    return len(row) - row.count("")


def has_figures(row: Row) -> bool:
    return any(map(is_amount, row))


def exact_kinds(row: Row) -> set[Kind]:
    """The main kinds of column that a cell names, and says nothing besides."""
    return core_kinds(cell for cell in row if meaning(cell).exact)


def is_summary(row: Row) -> bool:
    """Labelled as a total or an average, and as nothing else."""
    about = meaning(first_filled(row))
    return about.kind is Kind.TOTAL or (
        about.kind in (None, Kind.TIME) and is_one_of(about.rest, words.DERIVED)
    )


def is_demand(row: Row) -> bool:
    """Labelled as demand, with little after the label but figures."""
    label = first_filled(row)
    if meaning(label).kind is not Kind.DEMAND:
        return False
    rest = [cell for cell in row if cell not in ("", label)]
    figures = sum(text_of(cell)[0].isdigit() for cell in rest)
    # "Mix" with one figure is more likely a task than the mix of one model.
    least = 2 if is_one_of(text_of(label), "mix") else 1
    return figures >= max(least, len(rest) - 2)
