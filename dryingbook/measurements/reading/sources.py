"""Opening files and uploads, whatever their names claim them to be."""

import datetime as dt
import io
import os
import re
import zipfile
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from dryingbook.errors import InputError
from dryingbook.measurements.reading.account import Account, listed, quoted
from dryingbook.measurements.reading.cells import MAX_CELLS, Cell, Sheet
from dryingbook.measurements.reading.options import Options
from dryingbook.measurements.reading.text_files import split_lines, text_sheet

Source = str | os.PathLike[str] | tuple[str, bytes | bytearray | memoryview]

MAX_BYTES = 50_000_000
_MAX_UNPACKED_BYTES = 5 * MAX_BYTES
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def open_sheets(source: Source, options: Options, account: Account) -> list[Sheet]:
    """The sheets that are asked for, or else all that are not hidden."""
    file, content = _load(source)
    if not content.strip():
        raise InputError(f"{file} is empty.")
    if not content.startswith((_ZIP, _OLD_EXCEL)):
        return [text_sheet(file, content, options)]
    try:
        if content.startswith(_ZIP):
            _require_small_unpacked(file, content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in _sheet_names(file, book, options.names("sheet"), account)
        }
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(
            f"{file} cannot be opened as a workbook ({error}). If it is damaged or has a "
            "password, save a plain copy as xlsx or CSV."
        ) from error
    sheets = []
    for name, grid in grids.items():
        rows = [list(map(_cell, row)) for row in grid]
        if rows and len(rows[0]) == 1:  # a text file that was pasted into one column
            sheets.append(split_lines([str(x) for (x,) in rows], file, name, "workbook", options))
        else:
            sheets.append(Sheet.of(rows, file, name, "workbook", decimal=options.decimal))
    return sheets


def _load(source: Source) -> tuple[str, bytes]:
    if isinstance(source, tuple) and len(source) == 2 and not isinstance(source[1], str):
        _require_small(source[0], len(source[1]), MAX_BYTES)
        return source[0], bytes(source[1])
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"Give each file as a path or a (name, bytes) pair, not as a {type(source).__name__}."
        )
    path = Path(source).expanduser()
    try:
        _require_small(path.name, path.stat().st_size, MAX_BYTES)
        with path.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    _require_small(path.name, len(content), MAX_BYTES)
    return path.name, content


def _require_small(file: str, size: int, limit: int) -> None:
    if size > limit:
        raise InputError(
            f"{file} takes {size / 1e6:,.1f} MB; the limit is {limit / 1e6:.0f} MB. "
            "Keep only the columns you need, or every tenth row."
        )


def _require_small_unpacked(file: str, content: bytes) -> None:
    """Refuse before unpacking: one stray cell in a far corner would fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(part.file_size for part in archive.infolist())
        _require_small(f"{file}, unpacked,", size, _MAX_UNPACKED_BYTES)
        for name in archive.namelist():
            with archive.open(name) as part:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+)(\d+)"', part.read(2000))
            if corner:
                width = sum((x - 64) * 26**i for i, x in enumerate(reversed(corner[1])))
                # Formatting alone can stretch the stated range, hence the margin.
                if width * int(corner[2]) > 10 * MAX_CELLS:
                    raise InputError(
                        f"{file} has a sheet that reaches cell {(corner[1] + corner[2]).decode()}; "
                        f"the limit is {MAX_CELLS:,} cells. Copy the table to a new workbook."
                    )


def _sheet_names(
    file: str, book: CalamineWorkbook, wanted: list[str], account: Account
) -> list[str]:
    names = book.sheet_names
    if not wanted:
        hidden = [x.name for x in book.sheets_metadata if x.visible != SheetVisibleEnum.Visible]
        if hidden:
            account.begin(f"{file}: left out the hidden sheets {listed(map(quoted, hidden))}.")
        return [name for name in names if name not in hidden]
    known = {str(number): name for number, name in enumerate(names, 1)}
    known |= {name.strip().casefold(): name for name in names}
    for name in wanted:
        if name.strip().casefold() not in known:
            raise InputError(
                f"{file} has no sheet {quoted(name)}. It has {listed(map(quoted, names), 40)}."
            )
    return [known[name.strip().casefold()] for name in wanted]


def _cell(value: object) -> Cell:
    """A workbook's number as it is, and anything else as a person would type it."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, dt.date) and value.year <= 1900:
        # A duration of a day or more, in a cell formatted as a time of day.
        value = dt.datetime.fromisoformat(value.isoformat()) - dt.datetime(1899, 12, 31)
    if isinstance(value, dt.time):
        value = dt.datetime.combine(dt.date.min, value) - dt.datetime.min
    if isinstance(value, dt.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 2), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:05.2f}".removesuffix(".00")
    return str(value).strip()
