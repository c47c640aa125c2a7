"""CSV and pasted text: its encoding, its delimiter and its rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from calculations.messages import Problem, message, refusal
from calculations.messages import gettext_noop as _
from portal.tables.limits import MAX_COLUMNS, MAX_ROWS, beyond_the_limits
from portal.tables.table import cell_name

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WESTERN, _CYRILLIC = "cp1252", "cp1251"
_CYRILLIC_WORD = re.compile(rb"[\x80-\xff]{3,}")
_DECLARED_DELIMITER = re.compile(r'"?sep=([\t;,|])"?[\t;,|]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE = 2**16

NOT_A_TABLE = _("This is not a table. Use .xlsx, .xls, .ods, .docx, CSV, or Ekolog's XML or JSON.")


def decode(content: bytes, encoding: str | None) -> tuple[str, tuple[Problem, ...]]:
    """The text, with a warning if its code page had to be inferred."""
    warnings: tuple[Problem, ...] = ()
    encoding = evident_encoding(content, encoding)
    if encoding is None:
        encoding = _code_page(content)
        if content.decode(_WESTERN, "replace") != content.decode(_CYRILLIC, "replace"):
            inferred = message(
                _(
                    "The file does not name its encoding and was read as {encoding}. "
                    "If letters look wrong, choose another encoding."
                ),
                encoding=encoding,
            )
            warnings = (Problem("", inferred),)
    text = decoded(content, encoding)
    if "\x00" in text or text.lstrip().startswith(("%PDF", "<?xml", "<!", "<html", "{\\rtf")):
        raise refusal("", NOT_A_TABLE)
    return text, warnings


def decoded(content: bytes, encoding: str) -> str:
    try:
        text = content.decode(encoding)
        text.encode()  # some codecs let lone surrogates through
    except UnicodeError:
        raise refusal(
            "", _("The file is not {encoding} text. Choose another encoding."), encoding=encoding
        ) from None
    except (LookupError, ValueError):
        raise refusal("", _("No encoding is called {encoding}."), encoding=encoding) from None
    return text.lstrip("\ufeff").rstrip("\x00\x1a")


def evident_encoding(content: bytes, stated: str | None) -> str | None:
    """None for a code page that nobody has named."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    return marked or stated or _unicode_encoding(content)


def _unicode_encoding(content: bytes) -> str | None:
    # In UTF-16, digits and delimiters leave a zero in every other byte.
    even, odd = content[0:_SAMPLE:2].count(0), content[1:_SAMPLE:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(content), _SAMPLE) / 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        content.decode()
    except UnicodeDecodeError:
        # UTF-8 with a stray byte must not be taken for a code page.
        sample = content[:_SAMPLE].decode(errors="replace")
        broken = sample.count("\ufffd")
        sound = sum(not letter.isascii() for letter in sample) - broken
        return "utf-8" if sound > 2 * broken else None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Digits drown a table's few words, so the detector is shown the words alone."""
    words = _CYRILLIC_WORD.findall(content[:_SAMPLE])
    if not words:
        # A lone letter before a source's number, as in "г-1", is no Western word.
        return _CYRILLIC if re.search(rb"(?<![A-Za-z])[\xe0-\xff]-?[0-9]", content) else _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(words), cp_isolation=[_CYRILLIC, "cp866", "koi8_r"]).best()
    return best.encoding if best else _CYRILLIC


def find_delimiter(text: str) -> str:
    if declared := _DECLARED_DELIMITER.match(text):
        return declared[1]
    bare = re.sub(r'"[^"]*"', "", text[:_SAMPLE])
    counts = {delimiter: bare.count(delimiter) for delimiter in "\t;|"}
    # A comma between digits may be a decimal one, and one before a space is usually prose.
    counts[","] = len(re.findall(r"(?<![0-9]),(?! )|,(?![0-9 ])", bare)) or bare.count(", ") // 2
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else ","


def split_rows(text: str, delimiter: str) -> Iterator[list[str]]:
    if _DECLARED_DELIMITER.match(text):
        text = re.sub(r"[^\r\n]*(\r\n?|\n)", "", text, count=1)  # Excel does not show this line
    # Strict reading would also refuse `"a" ,`, so a last row proves that every quote closed.
    lines = io.StringIO(text.rstrip("\r\n") + "\n\x00", newline="")
    row = -1
    try:
        for row, cells in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True)):
            if cells == ["\x00"]:
                return
            if cells and cells[-1].endswith("\x00"):
                raise refusal(cell_name(row, len(cells) - 1), _UNCLOSED_QUOTE)
            if row >= MAX_ROWS and not "".join(cells).strip():
                continue
            if len(cells) > MAX_COLUMNS and "".join(cells[MAX_COLUMNS:]).strip():
                raise beyond_the_limits(cell_name(row, MAX_COLUMNS))
            yield cells[:MAX_COLUMNS]
    except csv.Error:
        raise refusal(cell_name(row + 1, 0), _UNCLOSED_QUOTE) from None


_UNCLOSED_QUOTE = _("A quotation mark opens in this row and never closes.")
