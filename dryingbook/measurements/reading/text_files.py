"""Decoding text files and splitting their lines into cells."""

import codecs
import csv
import io
import re
from collections import Counter

import charset_normalizer

from dryingbook.errors import InputError
from dryingbook.measurements.reading.cells import NUMBER, Sheet, kind_of
from dryingbook.measurements.reading.options import Options
from dryingbook.measurements.reading.vocabulary import familiarity

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = "cp1252 cp1250 cp1251 cp1253 cp1254 gb18030 cp932 cp949 big5 cp850 mac_roman"


def text_sheet(file: str, content: bytes, options: Options) -> Sheet:
    """The cells of a CSV, TSV or space-separated file."""
    encoding = options.encoding or _encoding(content)
    try:
        text = content.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise InputError(
            f"{file} cannot be read as {encoding} text. Name its encoding, as in "
            "--encoding cp1252, or save it as CSV UTF-8 or xlsx."
        ) from error
    text = re.sub("\r+\n?|[\x85\u2028]", "\n", re.sub("[\ufeff\u200b\x1a]", "", text)).rstrip("\0")
    if "\0" in text or text.startswith("%PDF"):
        raise InputError(f"{file} is not a table. Give a CSV, TSV, text, xlsx, xls or ods file.")
    lines = text.split("\n")
    sample = "\n".join(lines[:150] + lines[150:][-50:])
    separator = max(_SEPARATORS, key=lambda x: _digits_read(_split(sample, x)))
    form = f"{encoding} text, separated by {_SEPARATORS[separator]}"
    rows = _split(text, separator)
    return Sheet.of(rows, file, "", form, separator=separator, decimal=options.decimal)


def _encoding(content: bytes) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    start = content[:4000]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    if content.decode(errors="ignore").encode() == content:
        return "utf-8"
    # A table has too few letters for statistics alone, so the words we know have the last say.
    foreign = b"\n".join([line for line in content.splitlines() if not line.isascii()][:50])
    candidates = _CODE_PAGES.split()
    if re.search(rb"[\x80-\xff]{4}", foreign):
        candidates[:0] = [match.encoding for match in charset_normalizer.from_bytes(foreign)][:1]
    possible = [name for name in candidates if "\ufffd" not in content.decode(name, "replace")]
    return max(possible, key=lambda name: familiarity(foreign.decode(name, "replace")))


def _digits_read(rows: list[list[str]]) -> int:
    """How many digits lie in cells that make sense, in rows with two or more such cells."""
    readings = ([cell for cell in row if kind_of(cell) >= NUMBER] for row in rows)
    return sum(sum(map(str.isdigit, "".join(row))) for row in readings if len(row) > 1)


def _split(text: str, separator: str) -> list[list[str]]:
    if separator == " ":
        return _split_at_spaces(text.split("\n"))
    try:
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True
        )
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error:
        # A stray quotation mark must not swallow the lines after it.
        return [_split_line(line, separator) for line in text.split("\n")]


def _split_line(line: str, separator: str) -> list[str]:
    if line.count('"') % 2 or len(line) > csv.field_size_limit():
        return [cell.strip(' "') for cell in line.split(separator)]
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _split_at_spaces(lines: list[str]) -> list[list[str]]:
    """Split so that no cell can slide into its neighbour's column."""
    full = [line for line in lines[:500] if sum(kind_of(x) >= NUMBER for x in line.split()) > 1]
    if not full:
        return [[line.strip()] for line in lines]
    width = Counter(len(line.split()) for line in full).most_common(1)[0][0]
    spans = [[m.span() for m in re.finditer(r"\S+", x)] for x in full if len(x.split()) == width]
    edges = [(min(a for a, _ in x), max(b for _, b in x)) for x in zip(*spans, strict=True)]
    aligned = all(edges[i][1] < edges[i + 1][0] for i in range(width - 1))

    def cells(line: str) -> list[str]:
        pieces = line.split()
        if pieces and kind_of(pieces[0]) >= NUMBER:
            if len(pieces) >= width:
                return pieces[:width] + [" ".join(pieces[width:])] * (len(pieces) > width)
            placed = [line[start:end].strip() for start, end in edges]
            return placed if aligned and list(filter(None, placed)) == pieces else [line.strip()]
        line = line.strip().removeprefix("#").strip()
        # Headers hold spaces of their own: try wide gaps, then units in brackets, then any gap.
        for gap in (r"\s{2,}", r"\s+(?![(\[])(?![^(\[]*[)\]])", r"(?<=[)\]\"])\s+", r"\s+"):
            if len(pieces := re.split(gap, line)) == width:
                return [piece.strip('"') for piece in pieces]
        return [line]

    return [cells(line) for line in lines]
