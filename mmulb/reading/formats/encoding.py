"""Which encoding a text file is in."""

import codecs
import re
import unicodedata

from mmulb.reading.tables.words.headers import meaning

# The longest marks first: UTF-32's begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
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


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.start + 1].decode("cp1252", errors="replace"), error.start + 1


# The name of an error handler for `decode`: a byte that does not fit was pasted in from Western text.
STRAY_BYTES = "mmulb-stray-bytes"
codecs.register_error(STRAY_BYTES, _as_western)


def evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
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


def guess_code_page(content: bytes) -> str:
    # Digits and separators say nothing about the language, and drown out the words that do.
    cells = re.split(rb"[\r\n\t,;]", content[:200_000])
    foreign = list(dict.fromkeys(cell for cell in cells if not cell.isascii()))
    if sum(evident_encoding(cell) == "utf-8" for cell in foreign) >= len(foreign) / 2:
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
