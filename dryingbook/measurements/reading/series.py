"""From a table to series of readings, each with what the file says about it."""

import re
from dataclasses import dataclass

import numpy as np

from dryingbook.measurements.reading.account import Account, listed, quoted
from dryingbook.measurements.reading.cells import NUMBER, TEXT, Rows
from dryingbook.measurements.reading.choosing import Weighings, choose_values, resembles_a_run
from dryingbook.measurements.reading.columns import Column
from dryingbook.measurements.reading.grouping import Group, condition_of, group_rows, label_of
from dryingbook.measurements.reading.headers import CONDITIONS, CONSTANTS, VALUES, Meaning
from dryingbook.measurements.reading.notes import (
    Fact,
    facts_in_name,
    facts_in_notes,
    facts_in_titles,
    notes_of_each,
)
from dryingbook.measurements.reading.options import BASES, Options
from dryingbook.measurements.reading.tables import Table
from dryingbook.measurements.reading.times import Times, read_times, since_start
from dryingbook.measurements.reading.vocabulary import is_only, mentions, words
from dryingbook.measurements.runs import Floats


@dataclass(eq=False)
class Series:
    """One run as the file has it. `rows` are the sheet's, and `facts` go from best to worst."""

    table: Table
    weighings: Weighings
    rows: Rows
    time: Floats
    time_unit: str
    values: Floats
    labels: tuple[str, ...]
    chosen_labels: tuple[str, ...]
    facts: list[Fact]

    def cite(self, which: Rows) -> str:
        return self.table.sheet.cite(self.rows[which], self.weighings.column.index)


def read_series(
    table: Table, shared: list[Fact], options: Options, account: Account
) -> list[Series]:
    """The runs of one table. `shared` are the notes that hold for its whole sheet."""
    times = read_times(table, options, account)
    chosen = [x for name in options.names("run") for x in table.select(name)]
    weighed = choose_values(table, times, [*times.columns, *chosen], options, account)
    account.say(f"Time: {' with '.join(map(str, times.columns))}, {times.description}.")
    for basis in dict.fromkeys(x.basis for x in weighed):
        columns = listed(str(x.column) for x in weighed if x.basis == basis)
        account.say(f"Values: {columns}, as {BASES[basis]}.")
    values_in = [x.column for x in weighed]
    others = [x for x in table.columns if x not in (*times.columns, *values_in) and x.kinds.any()]
    sources = _fact_columns(others, account)
    splitters = [x for x in others if x.meaning.quantity not in VALUES]
    timed = _timed_rows(table, times, values_in, account)
    notes, titled = facts_in_notes(table), facts_in_titles(table)
    found = []
    for weighings in weighed:
        column = weighings.column
        usable = _usable_rows(weighings, timed, account)
        if not len(usable):
            continue
        if times.form != "elapsed" and usable[0] != timed[0]:
            account.warn(
                f"{table.sheet.place}: {column} has no reading at the first time, so its time "
                f"and ratio are counted from {column.cite(usable[:1])}."
            )
        groups = group_rows(table, times, usable, column.numbers, splitters, chosen, account)
        its_notes = [x for x in [*notes, *shared] if x.column in (None, column.index)]
        starts = [int(table.rows[x.positions[0]]) for x in groups]
        for group, noted in zip(groups, notes_of_each(its_notes, starts), strict=True):
            at, values = times.values[group.positions], column.numbers[group.positions]
            if not np.ptp(at):
                account.warn(
                    f"{table.sheet.place}: left out {column.cite(group.positions)}: "
                    "a run needs readings at two or more times."
                )
                continue
            time, remark = since_start(times, at, values)
            if remark:
                account.say(remark)
            own = (column.header or f"column {column.letter}",) * (len(weighed) > 1)
            labels = (group.labels + own) or _sole_label(splitters, group)
            facts = [fact for x in sources for fact in _column_fact(x, group, account)]
            for name in (*group.labels, column.header):
                facts += facts_in_name(name, f"the name {quoted(name)}")
            facts += [*noted, *titled]
            rows = table.rows[group.positions]
            pooled = group.chosen_labels and group.chosen_labels + own
            found.append(
                Series(table, weighings, rows, time, times.unit, values, labels, pooled, facts)
            )
    _tell_unused(table, times, [x for x in others if x not in sources + chosen], values_in, account)
    return found


def _sole_label(columns: list[Column], group: Group) -> tuple[str, ...]:
    for column in columns:
        if column.meaning.quantity == "label" and not column.has_readings:
            cells = set(column.sheet.cells[column.rows[group.positions], column.index]) - {""}
            if len(cells) == 1:
                return (label_of(column, group.positions[-1]),)
    return ()


def _timed_rows(table: Table, times: Times, weighed: list[Column], account: Account) -> Rows:
    """The rows that have a time. Says which others there are."""
    sheet, clock = table.sheet, times.columns[-1]
    timed = np.isfinite(times.values)
    if times.form == "elapsed":
        timed &= ~(times.values < 0)
    for column in table.columns:
        texts = np.flatnonzero(column.kinds == TEXT)
        if column.index < clock.index and len(texts) <= 50:
            cells = [words(sheet.text(table.rows[at], column.index)) for at in texts]
            for at, cell in zip(texts, cells, strict=True):
                is_last = at >= len(timed) - 5 and cells.count(cell) == 1
                timed[at] &= not (is_last and is_only(cell, "mean", "spread", "summary"))
    inside = np.any([x.kinds for x in (clock, *weighed)], axis=0)
    if len(lost := table.rows[inside & ~timed]):
        rows = (f"{sheet.address(x, clock.index)} {quoted(table.line(x))}" for x in lost[:12])
        account.say(f"Left out, with no time of drying: {listed(rows, total=len(lost))}.")
    has_value = np.any([x.kinds == NUMBER for x in weighed], axis=0)
    untimed = np.flatnonzero(has_value & np.isnan(times.values))
    _warn_of_slips(clock, untimed, account)
    below = sheet.kinds[table.rows[-1] + 1 : table.region.stop, table.key]
    if (below >= NUMBER).any():
        account.warn(
            f"{sheet.place}: left out everything below {table.extent}, "
            "where another header begins that has no time in it."
        )
    return np.flatnonzero(timed)


def _warn_of_slips(column: Column, lost: Rows, account: Account) -> None:
    """Unlike "n.d." or a remark, a cell such as "3O.5" was meant as a reading."""
    cells = column.sheet.cells[column.rows[lost], column.index]
    slips = lost[[bool(re.match(r"\W*\d", str(cell))) for cell in cells]]
    if len(slips):
        account.warn(
            f"{column.sheet.place}: left out {column.cite(slips)}, which cannot be read. "
            "Correct the cell, or keep remarks in a column of their own."
        )


def _usable_rows(weighings: Weighings, timed: Rows, account: Account) -> Rows:
    column = weighings.column
    values = column.numbers[timed]
    # Loggers write -999 or 9999 for a failed reading, and a formula gives 0 for an empty cell.
    impossible = values <= 0 if weighings.basis == "mass" else values <= -9
    if np.isfinite(values).any():
        impossible |= np.isin(values, (999, 9999, 99999)) & (values > 5 * np.nanmedian(values))
    if len(blank := timed[np.isnan(values)]):
        account.say(f"Left out, with no number: {column.cite(blank)}.")
        _warn_of_slips(column, blank, account)
    if impossible.any():
        account.warn(
            f"{column.sheet.place}: left out {column.cite(timed[impossible])}, "
            "which cannot be readings."
        )
    return timed[np.isfinite(values) & ~impossible]


def _fact_columns(columns: list[Column], account: Account) -> list[Column]:
    """For each condition or constant, the column that gives it."""
    sources = []
    for quantity in (*CONDITIONS, *CONSTANTS):
        found = [x for x in columns if condition_of(x) == quantity and (x.kinds == NUMBER).any()]
        if len(found) > 1 and quantity in CONDITIONS:
            found = [x for x in found if mentions(words(x.header), "air")] or found
        if len(found) > 1:
            account.warn(
                f"{found[0].sheet.place}: {listed(map(str, found))} could each be the "
                f"{quantity.replace('_', ' ')}, so none is used. Give it by its flag."
            )
        else:
            sources += found
    return sources


def _column_fact(column: Column, group: Group, account: Account) -> list[Fact]:
    numbers = column.numbers[group.positions]
    numbers = numbers[np.isfinite(numbers) & (numbers > -99)]
    found = Meaning(condition_of(column), column.meaning.unit, column.meaning.basis)
    if not len(numbers):
        above = column.last_written[group.positions[:1]]
        numbers = column.numbers[above]
        if np.isnan(numbers[0]):
            return []
        tell = account.warn if found.quantity in ("dry_mass", "tare") else account.say
        tell(f"{column.cite(above)} in {column} is taken to hold for the runs below it too.")
    if found.quantity == "thickness" and numbers[0] > numbers[-1]:
        return [Fact(found, float(numbers[0]), f"the first reading in {column}", column.header)]
    low, high = np.quantile(numbers, [0.1, 0.9])
    if high - low > 0.2 * abs(high):
        account.warn(
            f"{column.sheet.place}: {column} goes from {numbers.min():g} to {numbers.max():g} "
            "within one run, and only its mean is kept."
        )
    origin = f"the mean of {column}" if np.ptp(numbers) else str(column)
    return [Fact(found, float(numbers.mean()), origin, column.header)]


def _tell_unused(
    table: Table, times: Times, columns: list[Column], weighed: list[Column], account: Account
) -> None:
    said = "\n".join(account.lines[-40:])
    unused = [x for x in columns if str(x) not in said]
    if unused:
        account.say(f"Not used: {listed(map(str, unused))}.")
    for column in unused:
        if resembles_a_run(column, weighed, times):
            account.warn(
                f"{table.sheet.place}: {column} falls like a drying curve but is not used. "
                "If it is a run, name each run's column with --value."
            )
