"""A document as the bytes of a file that opens again, however large the line is.

One that would pass the limit on files lists each task's times without the models' names. If that is not
enough, its lists are compressed into the field `packed`.
"""

import base64
import json
import zlib
from collections.abc import Iterator, Mapping
from typing import Any

from mmulb.errors import InputError
from mmulb.reading.source import MOST_BYTES

Document = dict[str, Any]

# The format version that first had these shorter forms.
SINCE = 2
_MOST_EXPANDED_BYTES = 32 * 2**20
_LINE_HOLDERS = ("instance", "task_tables")


def json_bytes(document: Document, *, indent: int | None = None) -> bytes:
    """The plainest form that fits. Raises InputError if none does."""
    for content in _forms(document, indent):
        if len(content) <= MOST_BYTES:
            return content
    raise too_large("Shorten its names, round its times, or save fewer balances.")


def too_large(advice: str) -> InputError:
    return InputError(
        f"Not saved: the file would pass the limit of {MOST_BYTES >> 20} MB, and could not be opened again. "
        + advice
    )


def with_listed_times(document: Document) -> Document:
    """Each task's times as a list, in the order of the models."""
    shorter = dict(document)
    if "tasks" in document:
        shorter["tasks"] = [task | {"times": list(task["times"].values())} for task in document["tasks"]]
    for name in filter(document.__contains__, _LINE_HOLDERS):
        part = document[name]
        shorter[name] = list(map(with_listed_times, part)) if type(part) is list else with_listed_times(part)
    return shorter | {"version": max(SINCE, document["version"])} if "version" in document else shorter


def unpacked(document: Mapping[str, Any]) -> Mapping[str, Any]:
    """The document with what its field `packed` holds, if it has one."""
    if not isinstance(document.get("packed"), str):
        return document
    try:
        inflater = zlib.decompressobj()
        content = inflater.decompress(base64.b64decode(document["packed"]), _MOST_EXPANDED_BYTES)
        if inflater.eof:
            return {**document, **json.loads(content), "packed": None}
    except (ValueError, TypeError, RecursionError, zlib.error):
        pass
    raise InputError(f"The field 'packed' is damaged, or expands past {_MOST_EXPANDED_BYTES >> 20} MB.")


def _forms(document: Document, indent: int | None) -> Iterator[bytes]:
    if indent:
        yield _encoded(document, indent)
    yield _encoded(document)
    yield _encoded(document := with_listed_times(document))
    lists = {name: part for name, part in document.items() if isinstance(part, dict | list)}
    if len(content := _encoded(lists)) < _MOST_EXPANDED_BYTES:
        plain = {name: part for name, part in document.items() if name not in lists}
        yield _encoded(plain | {"packed": base64.b64encode(zlib.compress(content)).decode()})


def _encoded(document: Document, indent: int | None = None) -> bytes:
    text = json.dumps(document, ensure_ascii=False, indent=indent, separators=None if indent else (",", ":"))
    return f"{text}\n".encode(errors="backslashreplace")
