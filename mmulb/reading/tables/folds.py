"""A long table that is folded to fit a page, so that its parts stand side by side under the same headers."""

from collections.abc import Sequence

from mmulb.reading.sheet import Sheet
from mmulb.reading.tables.headers import LABEL_KINDS, meaning
from mmulb.reading.tables.values import is_nothing


def unfold(sheet: Sheet, headers: Sequence[str], body: Sequence[int]) -> Sheet | None:
    """The rows above `body`, and then the parts below each other. None if the table is not folded."""
    if sheet.transposed or sheet.from_json or not body or not (parts := _parts(headers)):
        return None
    ids = [{sheet.rows[n][part.start] for n in body} for part in parts]
    ids = [{task for task in own if not is_nothing(task) and meaning(task).kind is None} for own in ids]
    if sum(map(len, ids)) > len(set().union(*ids)):  # the same tasks again are another model's
        return None
    if any(cell != "" for number in body for cell in sheet.rows[number][parts[-1].stop :]):
        return None
    rows = [row[: parts[0].stop] for row in sheet.rows[: body[0]]]
    origins = {}
    for part in parts:
        for number in range(body[0], body[-1] + 1):
            origins[len(rows)] = (number, part.start - parts[0].start)
            cells = sheet.rows[number][part]
            is_data = cells != list(headers[part]) and not all(map(is_nothing, cells))
            rows.append([*[""] * parts[0].start, *cells] if is_data else [])
    return Sheet(rows=rows, name=sheet.name, hidden=sheet.hidden, separator=sheet.separator, origins=origins)


def _parts(headers: Sequence[str]) -> list[slice]:
    """The columns of each part, if the headers repeat from that of the tasks on."""
    headed = [column for column, header in enumerate(headers) if header]
    if not headed or meaning(first := headers[headed[0]]).kind not in LABEL_KINDS:
        return []
    starts = [column for column in headed if headers[column] == first]
    width = headed[-1] + 1 - starts[-1]
    parts = [slice(start, start + width) for start in starts]
    are_alike = all(headers[part] == headers[parts[0]] for part in parts)
    covered = len(parts) * sum(map(bool, headers[parts[0]]))
    return parts if len(parts) > 1 and width > 1 and are_alike and covered == len(headed) else []
