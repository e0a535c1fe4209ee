"""Choosing the columns that hold the weighings."""

from dataclasses import dataclass

import numpy as np

from dryingbook.equations.moisture import moisture_ratio
from dryingbook.equations.symbols import X_0, X, X_e
from dryingbook.errors import InputError
from dryingbook.measurements.reading.account import Account, NothingHereError, listed
from dryingbook.measurements.reading.basis import basis_of
from dryingbook.measurements.reading.cells import NUMBER
from dryingbook.measurements.reading.columns import Column
from dryingbook.measurements.reading.headers import VALUES, Meaning, is_gross
from dryingbook.measurements.reading.options import Options
from dryingbook.measurements.reading.tables import Table
from dryingbook.measurements.reading.times import Times
from dryingbook.measurements.reading.vocabulary import mentions, words
from dryingbook.measurements.runs import Floats
from dryingbook.models.moisture import to_dry_basis

# Columns agree if they differ by less than this share of their range: two decimals' rounding.
_AGREEMENT = 0.012


@dataclass(frozen=True, eq=False)
class Weighings:
    """A column of values. `basis` is one of BASES; `is_net` rules out a tare from the file."""

    column: Column
    basis: str
    is_net: bool = False


def choose_values(
    table: Table, times: Times, taken: list[Column], options: Options, account: Account
) -> list[Weighings]:
    """One column for each run, or for each set of runs in a long table."""
    free = [x for x in table.columns if x not in taken and (x.kinds == NUMBER).sum() > 1]
    if options.value is not None:
        named = [x for name in options.names("value") for x in table.select(name)]
        columns = [x for x in dict.fromkeys(named) if x in free]
        if not columns:
            raise InputError(
                f"{table.sheet.place}: --value names {listed(map(str, named))}, but needs a column "
                f"of numbers other than the time: {listed(map(str, free)) or 'there is none'}."
            )
        columns = [x for x in columns if x.meaning.quantity != "other"] or columns
    else:
        columns = _recognised(table, times, free, options, account)
    has_gross = any(is_gross(x.header) for x in free)
    return [
        Weighings(
            x,
            basis_of(x, table, times, options, account),
            not is_gross(x.header) and bool(has_gross or mentions(words(x.header), "net")),
        )
        for x in columns
    ]


def falls(column: Column, times: Times) -> bool:
    """Whether a column goes down with time as a drying curve does, in any run of a long table."""
    known = np.isfinite(column.numbers) & np.isfinite(times.values)
    values, at = column.numbers[known], times.values[known]
    if len(np.unique(values)) < min(3, len(values)) or len(values) < 2:
        return False
    stride = max(1, len(values) // 50)  # a logger's noise hides the fall from row to row
    change = np.sign(np.diff(values[::stride]))
    if times.form != "clock":
        change = change * np.sign(np.diff(at[::stride]))
    return bool((change < 0).sum() > 2 * (change > 0).sum())


def resembles_a_run(column: Column, used: list[Column], times: Times) -> bool:
    """Whether a column that is not used may be one more run, under a name such as "SD"."""
    if not falls(column, times) or mentions(words(column.header), "derived", "mean"):
        return False
    alike = any(0.5 < np.nanmax(column.numbers) / (np.nanmax(x.numbers) or 1) < 2 for x in used)
    is_new = column.meaning.quantity == "other" and not any(_in_line(column, x) for x in used)
    return column.may_be_run or (alike and is_new)


def _recognised(
    table: Table, times: Times, free: list[Column], options: Options, account: Account
) -> list[Column]:
    known = [x for x in free if x.meaning.quantity in VALUES]
    if not known:
        unknown = [x for x in free if x.meaning.quantity in ("", "label")]
        falling = [x for x in free if x.may_be_run and falls(x, times)] or unknown
        if not falling or (len(falling) > 1 and not falls(falling[0], times)):
            raise NothingHereError(_which(table, free, "no header names a mass or a moisture"))
        if len(falling) > 1 and not table.header_rows and options.basis is None:
            raise InputError(_which(table, falling, "there is no header"))
        return _without_means(falling, account)
    if any(not is_gross(x.header) and x.meaning.quantity == "mass" for x in known):
        gross = [x for x in known if is_gross(x.header)]
        if 2 * len(gross) <= sum(x.meaning.quantity == "mass" for x in known):
            known = [x for x in known if x not in gross]
    kinds: dict[tuple[str, str, str], list[Column]] = {}
    for x in known:
        kinds.setdefault((x.meaning.quantity, x.meaning.basis, x.meaning.unit), []).append(x)
    if len(kinds) > 1 and not _all_agree(list(kinds.values())):
        # Mass in g beside mass in kg, or a unit on the first replicate only, is still one kind.
        kinds = {(x.meaning.quantity, x.meaning.basis, ""): [] for x in known}
        for x in known:
            kinds[x.meaning.quantity, x.meaning.basis, ""].append(x)
    sets = sorted(kinds.values(), key=lambda columns: _preference(columns[0].meaning))
    sets = [x for x in sets if _is_asked_for(x[0].meaning, options)] or sets
    sets = [_without_means(columns, account) for columns in sets]
    best = sets[0]
    if len(sets) > 1:
        if not _all_agree(sets) or not _ratio_agrees(sets, options):
            raise InputError(_which(table, known, "its columns tell different stories"))
        others = listed(str(x) for columns in sets[1:] for x in columns)
        account.say(f"In agreement with the values used: {others}.")
    if len(best) > 1 and not all(falls(x, times) for x in best):
        raise InputError(_which(table, known, "not all of its columns fall as drying curves do"))
    return best


def _which(table: Table, columns: list[Column], why: str) -> str:
    if not columns:
        return f"{table.sheet.place} has no column of numbers beside the time."
    return (
        f"{table.sheet.place}: {why}. Choose among {listed(map(str, columns), 30)} with --value, "
        f"as in --value {columns[0].letter}; repeat the flag for several runs."
    )


def _preference(found: Meaning) -> int:
    order = ["moisturedb", "moisturewb", "ratio", "moisture", "mass", "loss"]
    return order.index(found.quantity + found.basis)


def _is_asked_for(found: Meaning, options: Options) -> bool:
    if options.basis:
        return options.basis.rstrip("%") in (found.quantity, found.basis)
    return found.quantity == "mass" and (options.dry_mass, options.tare) != (None, None)


def _without_means(columns: list[Column], account: Account) -> list[Column]:
    means = [x for x in columns if mentions(words(x.header), "mean")]
    if not means or len(columns) < 3 * len(means):
        return columns
    account.say(
        f"The replicates are used, and not their mean or total in {listed(map(str, means))}."
    )
    return [x for x in columns if x not in means]


def _linear_in_water(column: Column) -> Floats:
    values = column.numbers
    if column.meaning.basis != "wb":
        return values
    wet = values / (100 if np.nanmax(values) > 1 else 1)
    possible = (wet >= 0) & (wet < 1)
    return np.where(possible, to_dry_basis(np.where(possible, wet, 0)), np.nan)


def _all_agree(sets: list[list[Column]]) -> bool:
    """Mass, dry-basis moisture and moisture ratio of one sample lie on straight lines."""
    best, *others = sorted(sets, key=lambda columns: _preference(columns[0].meaning))
    if any(len(columns) != len(best) for columns in others):
        return False
    return all(_in_line(a, b) for columns in others for a, b in zip(best, columns, strict=True))


def _in_line(one: Column, other: Column) -> bool:
    x, y = _linear_in_water(one), _linear_in_water(other)
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    if len(x) < 3:
        return False
    # In a long table each run has a line of its own, and begins with a jump.
    jumps = np.flatnonzero(np.diff(x) > 0.25 * np.ptp(x)) + 1
    pieces = [p for p in zip(np.split(x, jumps), np.split(y, jumps), strict=True) if len(p[0]) > 2]
    for a, b in pieces or [(x, y)]:
        if not np.ptp(a) or not np.ptp(b):
            return False
        slope = np.cov(a, b)[0, 1] / np.var(a, ddof=1)
        if np.abs(b - b.mean() - slope * (a - a.mean())).max() > _AGREEMENT * np.ptp(b):
            return False
    return True


def _ratio_agrees(sets: list[list[Column]], options: Options) -> bool:
    """Whether the file's own ratio is X/X0, as ours will be, and has no Xe hidden in it."""
    ratios = next((x for x in sets[1:] if x[0].meaning.quantity == "ratio"), None)
    if ratios is None or sets[0][0].meaning.quantity != "moisture":
        return True
    if options.equilibrium_moisture is not None:
        return True
    for moisture, ratio in zip(sets[0], ratios, strict=True):
        x, r = _linear_in_water(moisture), ratio.numbers
        known = np.isfinite(x) & np.isfinite(r)
        x, r = x[known], r[known] / r[known].max()
        start = np.maximum.accumulate(np.where(r > 0.999, np.arange(len(r)), r.argmax()))
        with np.errstate(all="ignore"):
            ours = moisture_ratio.function(X, X_0, X_e)(x, x[start], 0)
        if np.median(np.abs(r - ours)[r <= np.median(r)]) > _AGREEMENT:
            return False
    return True
