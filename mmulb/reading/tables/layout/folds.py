"""Parts that stand side by side under the same headers: of a long table, or one for each model or station."""

from collections.abc import Sequence

from mmulb.reading.sheet import Cell, Sheet, text_of
from mmulb.reading.tables.values import is_nothing
from mmulb.reading.tables.words.headers import LABEL_KINDS, Kind, meaning, mentions
from mmulb.reading.tables.words.labels import STATION_WORDS, first_filled


def unfold(sheet: Sheet, top: int, headers: list[str], body: Sequence[int]) -> tuple[Sheet, list[str]] | None:
    """The rows above `body`, then the parts below each other, and their headers. None without parts."""
    if sheet.transposed or sheet.from_json or not body:
        return None
    if not _parts(headers):  # the parts' titles may have been taken for an upper row of headers
        headers = list(map(text_of, sheet.rows[top]))
    parts = _parts(headers)
    if not parts or any(cell != "" for number in body for cell in sheet.rows[number][parts[-1].stop :]):
        return None
    is_known = meaning(headers[parts[0].start]).kind in LABEL_KINDS
    if not is_known and any(cell != "" for number in body for cell in sheet.rows[number][: parts[0].start]):
        return None
    titles = [text_of(first_filled(sheet.rows[top - 1][part])) if top else "" for part in parts]
    what = _what_parts_are(sheet, headers, body, parts, titles)
    if len(set(titles) - {""}) < len(parts):
        titles = [f"Model {number}" for number in range(1, len(parts) + 1)]
    rows = [row[: parts[0].stop] for row in sheet.rows[: body[0]]]
    origins = {}
    for part, title in zip(parts, titles, strict=True):
        added: list[Cell] = [title.rpartition(":")[2].strip()] if what else []
        for number in range(body[0], body[-1] + 1):
            origins[len(rows)] = (number, part.start - parts[0].start)
            cells = sheet.rows[number][part]
            is_data = cells != headers[part] and not all(map(is_nothing, cells))
            rows.append([*[""] * parts[0].start, *cells, *added] if is_data else [])
    unfolded = Sheet(
        rows=rows, name=sheet.name, hidden=sheet.hidden, separator=sheet.separator, origins=origins
    )
    return unfolded, [*headers[: parts[0].stop], what][: unfolded.width]


def _what_parts_are(
    sheet: Sheet, headers: Sequence[str], body: Sequence[int], parts: list[slice], titles: list[str]
) -> str:
    """The header of a column for the parts' titles. The same tasks again are another model's."""
    if all(mentions(title, STATION_WORDS) for title in titles):
        return "Station"
    labels = [k for k, header in enumerate(headers[parts[0]]) if meaning(header).kind in LABEL_KINDS] or [0]
    tasks = [{tuple(sheet.rows[n][part][k] for k in labels) for n in body} for part in parts]
    tasks = [{t for t in own if not is_nothing(t[0]) and not meaning(t[0]).exact} for own in tasks]
    return "Model" if len(set().union(*tasks)) < 0.8 * sum(map(len, tasks)) else ""


def _parts(headers: Sequence[str]) -> list[slice]:
    """The columns of each part, if the headers repeat from that of the tasks on."""
    headed = [column for column, header in enumerate(headers) if header]
    kind = meaning(first := headers[headed[0]]).kind if headed else Kind.OTHER
    if kind not in (*LABEL_KINDS, Kind.SEQUENCE, None):
        return []
    starts = [column for column in headed if headers[column] == first]
    width = headed[-1] + 1 - starts[-1]
    parts = [slice(start, start + width) for start in starts]
    are_alike = all(headers[part] == headers[parts[0]] for part in parts)
    covered = len(parts) * sum(map(bool, headers[parts[0]]))
    return parts if len(parts) > 1 and width > 1 and are_alike and covered == len(headed) else []
