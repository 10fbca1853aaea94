"""From a path, bytes or an open file to bytes within the size limit, and from those to text."""

import codecs
import os
import re
import unicodedata
from pathlib import Path
from typing import IO

from mmulb.errors import InputError
from mmulb.reading.tables.words.headers import meaning

Source = str | os.PathLike[str] | bytes | bytearray | IO[bytes] | IO[str]

MOST_BYTES = 5 * 2**20
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # does not fit the encoding: pasted in from Western text
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# The longest marks first: UTF-32's begins with UTF-16's.
_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-8-sig": (codecs.BOM_UTF8,),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
}
# What spreadsheets on Windows save in, by region.
_CODE_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258"),
    *("cp874", "cp932", "gb18030", "cp949", "cp950"),
]
_OLD_CODE_PAGES = ["cp850", "mac_roman"]
# A dotless i, and a soft g or an s with a cedilla, between plain letters.
_TURKISH = re.compile(rb"(?s)^(?=.*[a-z]\xfd)(?=.*[a-z][\xf0\xfe])")
# Hungarian's long o reads as õ, which Portuguese has only in õe, and Estonian never beside á or é.
_HUNGARIAN = re.compile(rb"(?s)^(?=.*\xf5(?!e))(?=.*[\xe1\xe9])")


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
    known = encoding or _evident_encoding(content)
    chosen = known or _guess_code_page(content)
    try:
        text = content.decode(chosen, errors="strict" if known else "surrogateescape")
    except LookupError:
        raise InputError(f"There is no text encoding called {chosen!r}.") from None
    except ValueError:
        raise InputError(f"The file is not valid {chosen} text. Save it again as UTF-8.") from None
    text = _STRAY_BYTE.sub(lambda s: s[0].encode(errors="surrogateescape").decode("cp1252", "replace"), text)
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
        raise InputError("The file is not text in the encoding it was opened with. Use mode 'rb'.") from None


def _evident_encoding(content: bytes) -> str | None:
    for encoding, marks in _MARKS.items():
        if content.startswith(marks):
            return encoding
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeError:
        return None
    return "utf-8"


def _guess_code_page(content: bytes) -> str:
    # Digits and separators say nothing about the language, and drown out the words that do.
    cells = re.split(rb"[\r\n\t,;]", content[:200_000])
    foreign = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    if sum(_evident_encoding(cell) == "utf-8" for cell in foreign) >= len(foreign) / 2:
        return "utf-8"
    known = {page: _count_headers(foreign[:8], page) for page in (*_CODE_PAGES, *_OLD_CODE_PAGES)}
    pages = [page for page in known if known[page] == max(known.values())]
    words = b" ".join(foreign)
    if "cp1250" in pages and _HUNGARIAN.search(words) and _reads_as_western(words):
        return "cp1250"
    if "cp1252" in pages and _reads_as_western(words):
        return "cp1252"
    if "cp1254" in pages and _TURKISH.search(words):
        return "cp1254"
    if re.search("[\u4e00-\u9fff]", words.decode("cp949", errors="ignore")):  # Chinese, misread as Korean
        pages = [page for page in pages if page != "cp949"] or pages

    from charset_normalizer import from_bytes  # slow to import, and rarely needed

    usual = [page for page in pages if page in _CODE_PAGES] or pages
    best = from_bytes(words, cp_isolation=usual, threshold=0.5).best()
    return best.encoding if best else pages[0]


def _count_headers(cells: list[bytes], page: str) -> int:
    """How many of the cells are known headers in this code page."""
    texts = (cell.decode(page, errors="replace") for cell in cells)
    return sum(meaning(text).exact and any(c.isalpha() and not c.isascii() for c in text) for text in texts)


def _reads_as_western(words: bytes) -> bool:
    """Western text has accents here and there. Other alphabets read as long runs of them, or as signs."""
    text = words.decode("cp1252", errors="replace")
    if re.search(r"[^\x00-\x7f]{4}|\ufffd", text) or 2 * len(text.encode("ascii", "ignore")) < len(text):
        return False
    inside_words = re.findall(r"(?<=[^\W\d])[^\x00-\x7f](?=[^\W\d])", text)
    return all(unicodedata.category(sign)[0] in "LPZ" and sign not in "ðþýÐÞÝ¿" for sign in inside_words)
