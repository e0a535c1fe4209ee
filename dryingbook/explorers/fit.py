"""Fitting drying runs in one call, with results that show, draw and save themselves."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from tqdm import tqdm

from dryingbook import files
from dryingbook.errors import InputError
from dryingbook.measurements.fitting.analysis import Analysis
from dryingbook.measurements.fitting.catalogue import Choice, choose_models
from dryingbook.measurements.fitting.physics import Piece
from dryingbook.measurements.reading import Source, read_runs
from dryingbook.measurements.runs import Reading, Run

if TYPE_CHECKING:
    from dryingbook.explorers.kit import Scene

#: Told how many steps are done, and of how many.
Progress = Callable[[int, int], object]


class Results(Analysis):
    """What `fit` returns: a ranking for each run, by position or by the run's name.

    `to_frame()` has a row for each run and model, and `parameters()` one for each parameter.
    `diffusivities` has a fit of Fick's law, or None, for each run; `activations` has Arrhenius's
    law for each series of temperatures; `reading` says how the files were read.
    """

    def plot(self, run: int | str = 0, models: Iterable[str] | str | None = None) -> "Scene":
        """The readings of a run with some fitted curves, by default the best, and the residuals."""
        from dryingbook.explorers.fit_figures import fit_scene  # Matplotlib is slow to load

        ranking, names = self[run], [models] if isinstance(models, str) else models
        return fit_scene(ranking, [ranking[name] for name in names or ()])

    def save(self, path: str | Path, *, overwrite: bool = False) -> None:
        """Write the report (.html), the tables (.csv, .tex) or all numbers (.json)."""
        from dryingbook.explorers.report import report

        kind = Path(path).suffix.lower().removeprefix(".")
        if kind not in ("html", "csv", "tex", "json"):
            raise InputError(f"{path} must end in .html, .csv, .tex or .json, to say what it is.")
        files.require_free([Path(path)], overwrite=overwrite)
        files.write(
            path, report(self) if kind == "html" else self.export(kind), overwrite=overwrite
        )


@contextmanager
def counting(what: str, total: int, progress: bool | Progress) -> Iterator[Callable[[], object]]:
    """A function to call after each step. With True, a bar appears once half a second is gone."""
    if callable(progress):
        done = iter(range(1, total + 1))
        yield lambda: progress(next(done), total)
        return
    with tqdm(desc=what, total=total, delay=0.5, leave=False, disable=not progress) as bar:
        yield bar.update


def fit(
    *sources: Source | Run | Iterable[Source | Run],
    models: Choice | Iterable[Choice] | None = None,
    target: float | str | None = None,
    target_ratio: float | None = None,
    shape: str = "slab",
    faces: int = 2,
    biot: float | Literal["fit"] = math.inf,
    progress: bool | Progress = True,
    **options: Any,
) -> Results:
    """Fit thin-layer models to drying runs and rank them by AICc. No starting values are needed.

    A run of known thickness also gets a diffusivity, and several temperatures give an
    activation energy.

    Parameters
    ----------
    *sources
        Files, or runs from `read_runs`, `sample` or `Run`.
    models
        Names such as "page", and any `ThinLayerModel` of your own. "all", the default, stands
        for the book's catalogue.
    target, target_ratio
        The moisture whose time is wanted, in kg per kg of dry matter or as text such as "20%wb";
        or that moisture ratio. By default, the lowest of 0.1, 0.2 and so on that all runs reach.
    shape, faces, biot
        For the diffusivity: "slab", "cylinder" or "sphere"; a slab's drying faces, 1 or 2; and the
        Biot number, or "fit". By default the surface offers no resistance.
    progress
        Whether long work shows a bar; or a function that is told the fits done and their total.
    **options
        For reading files, as in `read_runs`.

    Examples
    --------
    >>> from dryingbook import sample
    >>> page = fit(sample("apple"), models=["newton", "page"])[0]["page"]
    >>> print(page.parameters["n"], "|", page.time_to("20%wb"))
    1.042 ± 0.027 | 179.0 ± 4.9 min
    """
    chosen, reading = choose_models(models), _reading(sources, options, progress is True)
    long = len(reading) > 8 or sum(run.points for run in reading) > 5000
    shown = progress if callable(progress) else progress and long
    with counting("Fitting", len(reading) * len(chosen), shown) as advance:
        return Results(reading, chosen, Piece(shape, faces, biot), (target, target_ratio), advance)


def _reading(sources: tuple[Any, ...], options: dict[str, Any], announce: bool) -> Reading:
    def spread(source: Any) -> Iterable[Any]:
        upload = isinstance(source, tuple) and len(source) == 2 and isinstance(source[0], str)
        upload = upload and isinstance(source[1], bytes | bytearray | memoryview)
        return source if isinstance(source, Reading | list | tuple) and not upload else [source]

    items = [item for source in sources for item in spread(source)]
    if not any(isinstance(item, Run) for item in items):
        paths = [Path(item) for item in items if isinstance(item, str | Path)]
        megabytes = sum(path.stat().st_size for path in paths if path.is_file()) / 1e6
        with tqdm(
            bar_format=f"Reading {megabytes:.0f} MB...",
            leave=False,
            disable=not announce or megabytes < 1,
        ):
            return read_runs(*items, **options)
    if not all(isinstance(item, Run) for item in items):
        raise InputError("Give either files or runs. Read the files with read_runs to mix the two.")
    if options:
        raise InputError(
            f"fit has no use for {', '.join(options)} here. Options for reading go to read_runs "
            "or sample, and these runs are already read."
        )
    read = [source for source in sources if isinstance(source, Reading)]
    account = tuple(line for each in read for line in each.account)
    return Reading(tuple(items), account, tuple(line for each in read for line in each.warnings))
