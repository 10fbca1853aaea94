"""From a path, bytes or an open file to bytes within the size limit, and from those to text."""

import os
import re
from pathlib import Path
from typing import IO

from mmulb.errors import InputError
from mmulb.reading.formats.encoding import STRAY_BYTES, evident_encoding, guess_code_page

Source = str | os.PathLike[str] | bytes | bytearray | IO[bytes] | IO[str]

MOST_BYTES = 5 * 2**20
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def load(source: Source) -> tuple[bytes, str]:
    """The content, and the file's name where it has one."""
    content: bytes | str
    if isinstance(source, bytes | bytearray):
        content, name = bytes(source), ""
    elif isinstance(source, str | os.PathLike):
        content, name = _load_path(Path(source)), os.fspath(source)
    elif hasattr(source, "read"):
        content, name = _load_stream(source), str(getattr(source, "name", ""))
    else:
        raise InputError(f"Expected a path, bytes or an open file, not {type(source).__name__}.")
    if isinstance(content, str):
        content = content.encode(errors="replace")
    if len(content) > MOST_BYTES:
        raise InputError(f"The file is larger than the limit of {MOST_BYTES >> 20} MB.")
    return content, name


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with plain line ends, and its encoding if that had to be guessed."""
    known = encoding or evident_encoding(content)
    chosen = known or guess_code_page(content)
    try:
        text = content.decode(chosen, errors="strict" if known else STRAY_BYTES)
    except LookupError:
        raise InputError(f"There is no text encoding called {chosen!r}.") from None
    except ValueError:
        raise InputError(f"The file is not valid {chosen} text. Save it again as UTF-8.") from None
    # Old exports pad with control characters, but only binary files are strewn with them.
    text, controls = _CONTROL.subn("", text.lstrip("\ufeff").rstrip("\x00\x1a"))
    if controls > len(text) / 25:
        raise InputError("This is neither text nor a workbook. Use CSV, TSV, xlsx, xls, ods, JSON or .alb.")
    return re.sub(r"\r\r?\n?", "\n", text), None if known else chosen


def _load_path(path: Path) -> bytes:
    try:
        with path.expanduser().open("rb") as file:
            return file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"Cannot open {str(path)[:200]}: {reason}.") from None


def _load_stream(stream: IO[bytes] | IO[str]) -> bytes | str:
    # An upload is read again each time the user corrects something.
    if getattr(stream, "seekable", bool)():
        stream.seek(0)
    try:
        return stream.read(MOST_BYTES + 1)
    except UnicodeError:
        raise InputError(
            "The file is not text in the encoding it was opened with. Open it with 'rb'."
        ) from None
