"""A line and one balance in a URL, so that sharing needs nothing on the server.

The link's value is `VERSION.PAYLOAD`. The version is that of the line's document. The payload is JSON,
compressed by zlib, in URL-safe base 64.
"""

import base64
import json
import re
import zlib
from itertools import accumulate, pairwise
from typing import Any, NamedTuple
from urllib.parse import parse_qs, urlsplit

from mmulb.errors import InputError
from mmulb.model.balance import Balance
from mmulb.model.instance import Instance
from mmulb.model.parts import TASK_FIELDS
from mmulb.saving import documents
from mmulb.saving.documents import Document
from mmulb.saving.summary import Subject, contents

PARAMETER = "line"
# Hosts and mail programs cut longer ones.
MOST_CHARACTERS = 8_000
MOST_EXPANDED_BYTES = 2**20
_DAMAGED = "This link is damaged. Ask the sender to copy it again, or to send the file."


class Shared(NamedTuple):
    """What a link carries. The balance is worked out again, and may have violations."""

    instance: Instance
    balance: Balance | None


def to_link(subject: Subject, *, chosen: int | None = None, base_url: str = "") -> str:
    """`base_url?line=...`. Raises InputError if that would be too long."""
    instance, _, balance = contents(subject, chosen)
    text = json.dumps(_pack(instance, balance), separators=(",", ":"), ensure_ascii=False)
    packed = text.encode(errors="surrogatepass")
    payload = base64.urlsafe_b64encode(zlib.compress(packed, 9)).decode().rstrip("=")
    link = f"{re.split('[?#]', base_url)[0]}?{PARAMETER}={documents.version_for(instance, balance)}.{payload}"
    if len(link) > MOST_CHARACTERS:
        size = f"it would take {len(link):,} characters, and the limit is {MOST_CHARACTERS:,}"
        raise InputError(f"This line is too large for a link: {size}. Send the file instead.")
    if len(packed) > MOST_EXPANDED_BYTES:
        raise InputError("This line is too large for a link. Send the file instead.")
    return link


def from_link(link: str) -> Shared:
    """Open a whole link, or just the value of its parameter."""
    link = "".join(link.split())  # mail programs break long lines
    if len(link) > 2 * MOST_CHARACTERS:
        raise InputError(f"This link is longer than any that mmulb makes ({MOST_CHARACTERS:,} characters).")
    try:
        value = parse_qs(urlsplit(link).query).get(PARAMETER, [""])[0] if "?" in link else link
        return _unpack(json.loads(_expand(value).decode(errors="surrogatepass")))
    except InputError:
        raise
    except (ValueError, TypeError, LookupError, RecursionError, zlib.error):
        raise InputError(_DAMAGED) from None


def _expand(value: str) -> bytes:
    parts = re.match(r"([1-9][0-9]{0,5})\.([\w-]*)", value, re.ASCII)
    if not parts:
        raise InputError("This is not a link made by mmulb.")
    if int(parts[1]) > documents.VERSION:
        raise InputError(
            f"This link was made by a newer mmulb, in version {parts[1]}. Upgrade mmulb to open it."
        )
    # One character past a group of four is no whole byte, which happens only in a link that was cut.
    payload = parts[2][:-1] if len(parts[2]) % 4 == 1 else parts[2]
    inflater = zlib.decompressobj()
    packed = inflater.decompress(base64.urlsafe_b64decode(payload + "=="), MOST_EXPANDED_BYTES + 1)
    if len(packed) > MOST_EXPANDED_BYTES:
        raise InputError(f"This link expands to more than the limit of {MOST_EXPANDED_BYTES >> 20} MB.")
    if not inflater.eof:
        raise InputError("This link is cut off. Copy the whole of it, or ask the sender for the file.")
    return packed


def _pack(instance: Instance, balance: Balance | None) -> Document:
    """Columns instead of rows, and distances instead of ids: both compress far better."""
    tasks, index = instance.tasks, instance.index
    ids = [task.id for task in tasks]
    packed = documents.instance_to_document(instance)
    packed["tasks"] = {
        "ids": None if ids == _numbered(len(ids)) else ids,
        "names": [task.name for task in tasks],
        "times": [[task.times[model.name] for model in instance.models] for task in tasks],
        "before": [[index[task.id] - index[before] for before in task.predecessors] for task in tasks],
        **{field.name: [getattr(task, field.name) for task in tasks] for field in instance.task_fields},
    }
    if balance:
        packed |= documents.balance_to_document(balance, figures=False)
        packed["stations"] = [
            [[b - a for a, b in pairwise([0, *map(index.__getitem__, side)])] for side in (s.front, s.back)]
            for s in balance.stations
        ]
    return packed


def _unpack(packed: Any) -> Shared:
    columns, models = packed["tasks"], [model["name"] for model in packed["models"]]
    ids = dict(enumerate(columns["ids"] or _numbered(len(columns["names"]))))
    rows = zip(ids, columns["names"], columns["times"], columns["before"], strict=True)
    packed["tasks"] = [
        {
            "id": ids[place],
            "name": name,
            "times": dict(zip(models, times, strict=True)),
            "predecessors": [ids[place - distance] for distance in before],
            **{field.name: columns[field.name][place] for field in TASK_FIELDS if field.name in columns},
        }
        for place, name, times, before in rows
    ]
    instance = documents.instance_from_document(packed)
    if packed.get("stations") is None:
        return Shared(instance, None)

    def side(distances: list[int]) -> list[str]:
        return [ids[place] for place in accumulate(distances)]

    packed["stations"] = [{"front": side(front), "back": side(back)} for front, back in packed["stations"]]
    return Shared(instance, documents.balance_from_document(instance, packed))


def _numbered(count: int) -> list[str]:
    return [str(number) for number in range(1, count + 1)]
