"""In delimited text, a separator too many or too few shifts every cell after it."""

from collections.abc import Sequence

from mmulb.reading.sheet import Cell, count_filled, text_of
from mmulb.reading.tables.columns.roles import Roles
from mmulb.reading.tables.log import Log
from mmulb.reading.tables.words import content


def rejoin_lists(roles: Roles, log: Log) -> None:
    """Tasks right after a list, in a column that otherwise has none, show that it lacked its quotes."""
    table, sheet, lengths = roles.table, roles.table.sheet, roles.table.sheet.lengths
    if table.header_row is None or not lengths or len(roles.links) != 1 or roles.one("id") is None:
        return
    column, tasks = roles.links[0], roles.tasks()
    if not any(table.headers[column + 1 :]):
        return
    rows = [sheet.rows[number] for number in table.records]
    others = [row[column + 1] for row in rows if text_of(row[column + 1]) not in tasks.place]
    is_numbered = content.are_figures(tasks.in_order)
    if (is_numbered and content.are_figures(others)) or len(others) < len(rows) / 3:
        return
    shortest = min(lengths[number] for number in table.records)
    for number, row in zip(table.records, rows, strict=True):
        if count_filled(row[lengths[table.header_row] :]):
            continue  # past the last header, anything may have shifted
        listed = [row[column]]
        while listed[0] != "" and lengths[number] > shortest and text_of(row[column + 1]) in tasks.place:
            listed.append(row.pop(column + 1))
            row.append("")
            lengths[number] -= 1
        if len(listed) > 1:
            row[column] = ", ".join(map(text_of, listed))
            said = f"the cells '{row[column]}' are read as one list, which lacks its quotes."
            log.warn(said, sheet.place(number))


def _may_list_on(roles: Roles, row: Sequence[Cell]) -> bool:
    after = [row[column + 1] for column in roles.links if row[column] != "" and column + 1 < len(row)]
    return any(text_of(cell) in roles.row_ids() for cell in after)


def check_lengths(roles: Roles, numbers: Sequence[int], log: Log) -> None:
    table, lengths, rows = roles.table, roles.table.sheet.lengths, roles.table.sheet.rows
    if table.header_row is None or not lengths:
        return
    last = max((column for column, header in enumerate(table.headers) if header), default=0)
    expected = max(lengths[table.header_row], last + 1)
    ends_in_list = last in roles.links
    full = [rows[number] for number in numbers if lengths[number] == expected]
    may_be_short = ends_in_list and all(row[last] != "" for row in full)
    # If the last column is otherwise empty, a row with one cell too many spills into it and still fits.
    is_spare = len(full) >= len(numbers) / 2 and not ends_in_list and all(row[last] == "" for row in full)
    for number in numbers:
        length, place = lengths[number], table.sheet.place(number)
        counts = f"there are {length} cells under {expected} headers."
        spills = any(cell != "" for cell in rows[number][expected:])
        is_pushed = length > expected and rows[number][last] != ""
        is_odd = length > expected or (length <= last and not may_be_short)
        if spills and ends_in_list:
            log.warn(f"{counts} The extra ones are read as more of {table.label(last)}.", place)
        elif spills or (is_pushed and (is_spare or (full and _may_list_on(roles, rows[number])))):
            log.problem(f"{counts} Put a cell that holds a '{table.sheet.separator}' in quotes.", place)
        elif is_odd and (len(full) > len(numbers) / 2 or (full and length > expected)):
            log.warn(f"{counts} Check that none has slipped into the wrong column.", place)
