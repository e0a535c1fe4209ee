"""Finding the tables on a sheet, among titles, notes and other tables.

A table hangs from its key column: the time, or for an isotherm the water activity.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from dryingbook.errors import InputError
from dryingbook.measurements.reading.account import NothingHereError
from dryingbook.measurements.reading.cells import EMPTY, NUMBER, TEXT, Rows, Sheet
from dryingbook.measurements.reading.columns import Column, select
from dryingbook.measurements.reading.headers import CONDITIONS, CONSTANTS, TIME_UNITS, meaning
from dryingbook.measurements.reading.vocabulary import is_only, words

IsKey = Callable[[str], bool]


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of readings. `region` and `span` are the rows and columns with their notes."""

    sheet: Sheet
    columns: list[Column]
    rows: Rows
    key: int
    header_rows: list[int]
    region: range
    span: range

    @cached_property
    def titles(self) -> list[str]:
        """The lines above the header, nearest first."""
        above = range(self.region.start, min([*self.header_rows, self.rows[0]]))
        return list(filter(None, map(self.line, reversed(above[-30:]))))

    def line(self, row: int) -> str:
        return " ".join(self.sheet.text(row, c) for c in self.span if self.sheet.kinds[row, c])

    @property
    def extent(self) -> str:
        first = self.sheet.address(min([*self.header_rows, self.rows[0]]), self.columns[0].index)
        return f"{first}:{self.sheet.address(self.rows[-1], self.columns[-1].index)}"

    def select(self, name: str) -> list[Column]:
        return select(self.columns, name, self.sheet.place)


@dataclass(frozen=True)
class _Anchor:
    """The header cell of a key column, and the row of the first reading under it."""

    row: int
    column: int
    first: int


def find_tables(sheet: Sheet, is_key: IsKey) -> list[Table]:
    """The tables of a sheet, in reading order."""
    anchors = _anchors(sheet, is_key)
    if not anchors and len(sheet.kinds) <= 200:
        turned = replace(sheet, cells=sheet.cells.T, kinds=sheet.kinds.T, transposed=True)
        found = _anchors(turned, is_key)
        if any((turned.kinds[:, x.column] >= NUMBER).sum() > len(sheet.kinds) for x in found):
            sheet, anchors = turned, found
    anchors = anchors or _anchor_by_shape(sheet)
    blocks = [block for band in _bands(anchors) for block in _side_by_side(sheet, band)]
    tables, tops = [], dict.fromkeys(range(len(blocks)), 0)
    for index, (anchor, span) in enumerate(blocks):
        stop = len(sheet.kinds)
        for later, (below, its_span) in enumerate(blocks[index + 1 :], index + 1):
            if below.row > anchor.first and (anchor.column in its_span or below.column in span):
                boundary = _boundary(sheet, anchor, below, span)
                stop, tops[later] = min(stop, boundary), max(tops[later], boundary)
            elif below.column > anchor.column and below.column in span:
                span = range(span.start, below.column)
        tables.append(_table(sheet, anchor, range(tops[index], stop), span))
    found_tables = [table for table in tables if table is not None]
    if not found_tables:
        raise NothingHereError(
            f"{sheet.place} holds no table: two columns of numbers, at least, are needed."
        )
    return found_tables


def _anchors(sheet: Sheet, is_key: IsKey) -> list[_Anchor]:
    anchors = []
    crowded = (sheet.kinds != EMPTY).sum(axis=1) > 1
    for column, kinds in enumerate(sheet.kinds.T):
        filled = np.flatnonzero(kinds)
        reading = kinds[filled] >= NUMBER
        found = []
        for start in np.flatnonzero(reading[1:] & ~reading[:-1]) + 1:
            for at in reversed(range(start)[-5:]):
                if reading[at]:
                    break
                row = filled[at]
                if crowded[row] and is_key(text := sheet.text(row, column)):
                    # Under a row of names, this may be only the row of units.
                    under_name = row and kinds[row - 1] == TEXT and crowded[row - 1]
                    if under_name and (is_only(words(text), *TIME_UNITS) or ":" in text):
                        row -= 1
                    found.append(_Anchor(int(row), column, int(filled[start])))
                    break
        ends = [anchor.row for anchor in found[1:]] + [len(kinds)]
        anchors += [
            anchor
            for anchor, end in zip(found, ends, strict=False)
            if (kinds[anchor.first : end] >= NUMBER).sum() > 1
        ]
    return anchors


def _anchor_by_shape(sheet: Sheet) -> list[_Anchor]:
    """With no header that we know, the key is the first long column of numbers."""
    readings = sheet.kinds >= NUMBER
    readings &= (readings.sum(axis=1) > 1)[:, None]
    counts = readings.sum(axis=0)
    if counts.max(initial=0) < 2:
        return []
    column = int(np.argmax(counts >= counts.max() / 2))
    first = int(np.argmax(readings[:, column]))
    row = first
    for above in range(first - 1, max(first - 4, -1), -1):
        filled = sheet.kinds[above] != EMPTY
        is_note = sheet.kinds[above, column] == TEXT and readings.any() and _is_fact(sheet, above)
        if filled[counts > 0].sum() >= max(2, (counts > 0).sum() - 1) and not is_note:
            row = above
        elif filled.any() or row < first:
            break
    return [_Anchor(row, column, first)]


def _is_fact(sheet: Sheet, row: int) -> bool:
    """Whether a row is a name and its numbers, such as "Tare (g), 10.1, 10.3"."""
    filled = np.flatnonzero(sheet.kinds[row])
    return (
        len(filled) > 1
        and sheet.kinds[row, filled[1]] == NUMBER
        and meaning(sheet.text(row, filled[0])).quantity in (*CONDITIONS, *CONSTANTS)
    )


def _bands(anchors: list[_Anchor]) -> list[list[_Anchor]]:
    """Anchors whose headers stand at about the same height."""
    bands: list[list[_Anchor]] = []
    for anchor in sorted(anchors, key=lambda x: x.row):
        if bands and anchor.row <= bands[-1][0].first:
            bands[-1].append(anchor)
        else:
            bands.append([anchor])
    return [sorted(band, key=lambda x: x.column) for band in bands]


def _side_by_side(sheet: Sheet, band: list[_Anchor]) -> list[tuple[_Anchor, range]]:
    """Tell several tables from one table with several time columns."""
    top = min(anchor.row for anchor in band)
    near = sheet.kinds[top : max(anchor.first for anchor in band) + 3]
    used, numeric = np.count_nonzero(near, axis=0), np.sum(near >= NUMBER, axis=0) > 0

    def name(anchor: _Anchor) -> object:
        header = " ".join(sheet.text(r, anchor.column) for r in range(anchor.row, anchor.first))
        return meaning(header).unit or re.sub(r"\d", "", sheet.text(anchor.row, anchor.column))

    lead = 0  # columns of the first table that stand before its key
    while band[0].column - lead > 0 and used[band[0].column - lead - 1]:
        lead += 1
    groups, starts = [[band[0]]], [0]
    for before, anchor in pairwise(band):
        between = range(before.column + 1, anchor.column)
        gaps = [column for column in between if not used[column]]
        has_values = lead or numeric[groups[-1][0].column + 1 : anchor.column].sum() >= len(
            groups[-1]
        )
        if between and has_values and (gaps or name(anchor) in map(name, groups[-1])):
            groups.append([])
            starts.append(gaps[-1] + 1 if gaps else max(anchor.column - lead, between.start))
        groups[-1].append(anchor)

    def fullest(group: list[_Anchor]) -> _Anchor:
        return max(group, key=lambda x: (sheet.kinds[x.first :, x.column] >= NUMBER).sum())

    spans = [range(a, b) for a, b in pairwise([*starts, sheet.kinds.shape[1]])]
    return list(zip(map(fullest, groups), spans, strict=True))


def _boundary(sheet: Sheet, upper: _Anchor, lower: _Anchor, span: range) -> int:
    """The row at which one table's footer gives way to the next one's title."""
    keys = np.flatnonzero(sheet.kinds[upper.first : lower.row, upper.column] >= NUMBER)
    after = upper.first + int(keys[-1]) + 1
    blank = np.sum(sheet.kinds[after : lower.row, span.start : span.stop], axis=1) == 0
    return after + int(np.argmax(blank)) if blank[:-1].any() else after


def _header_rows(sheet: Sheet, anchor: _Anchor, region: range, span: range) -> list[int]:
    if anchor.row == anchor.first:
        return []
    kinds = sheet.kinds[:, span.start : span.stop]
    has_data = (kinds[anchor.first : anchor.first + 5] >= NUMBER).any(axis=0)
    rows = [anchor.row]
    for row in range(anchor.row + 1, anchor.first):
        key, cells = sheet.text(row, anchor.column), kinds[row, has_data]
        under_merged = not key and not kinds[rows[-1], has_data].all()
        is_units = meaning(key).quantity == "time" and cells.astype(bool).sum() > 1
        lone_note = (
            key and (kinds[row] != EMPTY).sum() == 1 and not is_only(words(key), *TIME_UNITS)
        )
        if cells.any() and not lone_note and (cells.max() == TEXT or under_merged or is_units):
            rows.append(row)
    for row in range(anchor.row - 1, max(anchor.row - 3, region.start - 1), -1):
        key, filled = sheet.text(row, anchor.column), np.flatnonzero(kinds[row]) + span.start
        names_columns = not key or (meaning(key).quantity == "label" and len(filled) > 2)
        if not len(filled) or filled[0] < anchor.column or not names_columns:
            break
        if not kinds[row, has_data].any() or _is_fact(sheet, row):
            break
        rows.insert(0, row)
    return rows


def _table(sheet: Sheet, anchor: _Anchor, region: range, span: range) -> Table | None:
    header_rows = _header_rows(sheet, anchor, region, span)
    start = max(header_rows, default=anchor.first - 1) + 1
    filled = sheet.kinds[start : region.stop, span.start : span.stop].any(axis=1)
    rows = np.flatnonzero(filled) + start
    rows = rows[rows < _foreign_header(sheet, anchor, rows)]
    columns, over = [], [""] * len(header_rows)
    past_gap = aside = False
    for index in span:
        parts = [sheet.text(row, index) for row in header_rows]
        kinds = sheet.kinds[rows, index]
        if not any(parts) and not kinds.any():
            past_gap, aside, over = index > anchor.column, False, [""] * len(parts)
            continue
        # A merged cell has its text in its first column only.
        for level, part in enumerate(parts):
            if part or not any(parts[level:]):
                break
            parts[level] = over[level]
        over = parts if index != anchor.column else [""] * len(parts)
        column = Column(sheet, index, tuple(filter(None, parts)), rows)
        sparse = int(np.count_nonzero(kinds)) < 0.8 * len(rows)
        named = any(sheet.kinds[row, index] == TEXT for row in header_rows)
        beside = sheet.kinds[anchor.row, index + 1 : index + 2]
        if not (kinds >= NUMBER).any():
            is_pair = bool(header_rows) and bool((beside >= NUMBER).any()) and index > anchor.column
            aside = is_pair or (past_gap and sparse and column.meaning.quantity != "label")
        else:
            aside = not named and (aside or (past_gap and sparse and not any(parts)))
        if not aside:
            columns.append(column)
    if len(columns) < 2 or len(rows) < 2:
        return None
    _require_no_spill(sheet, columns)
    return Table(sheet, columns, rows, anchor.column, header_rows, region, span)


def _foreign_header(sheet: Sheet, anchor: _Anchor, rows: Rows) -> int:
    """The row at which a table of something else begins, under this one."""
    numeric = sheet.kinds[anchor.first] >= NUMBER
    for row in rows[(sheet.kinds[rows, anchor.column] == TEXT) & (rows > anchor.first)]:
        if (sheet.kinds[row, numeric] == TEXT).sum() > 1:
            texts = [sheet.text(row, int(column)) for column in np.flatnonzero(numeric)]
            repeats = texts[0] == sheet.text(anchor.row, int(np.argmax(numeric)))
            known = any(meaning(text).quantity for text in texts)
            set_apart = not (sheet.kinds[row - 1, numeric] >= NUMBER).any()
            if known and set_apart and not repeats:
                return int(row)
    return len(sheet.kinds)


def _require_no_spill(sheet: Sheet, columns: list[Column]) -> None:
    """In 10,45,2 the second comma may be a decimal one, which would shift every cell after it."""
    for before, column in pairwise(columns):
        if sheet.separator == "," and before.parts and not column.parts:
            if column.index != before.index + 1 or any(x.parts for x in columns[::-1][:1]):
                continue
            for row in column.rows[column.kinds == NUMBER][:1]:
                cells = [sheet.text(row, x.index) for x in columns]
                if any(a.isdecimal() and b[:1].isdecimal() for a, b in pairwise(cells[1:])):
                    raise InputError(
                        f"{sheet.place}: row {row + 1} has more numbers than the header has names. "
                        "If commas stand inside its numbers, save the file with semicolons "
                        "between the cells; if not, give every column a name."
                    )
