"""An analysis as one page that needs no other file and no network."""

import base64
import warnings
from importlib import metadata, resources
from typing import Any, NamedTuple

import jinja2

from dryingbook.explorers import fit_figures
from dryingbook.explorers.fit import Progress, counting
from dryingbook.explorers.kit import Scene
from dryingbook.measurements.diffusivity import DiffusivityFit
from dryingbook.measurements.fitting import wording
from dryingbook.measurements.fitting.analysis import Analysis
from dryingbook.measurements.fitting.isotherms import IsothermAnalysis
from dryingbook.measurements.fitting.ranking import Ranking
from dryingbook.measurements.fitting.tables import Block, Table, as_html, printable


class Folded(NamedTuple):
    """Blocks that the reader opens."""

    summary: str
    blocks: list[Block]


Item = Block | Scene | Folded


def report(analysis: Analysis | IsothermAnalysis, progress: bool | Progress = True) -> str:
    """The page, with figures, tables and method."""
    sections: list[tuple[str, list[Item]]]
    if isinstance(analysis, Analysis):
        runs = zip(analysis.rankings, analysis.diffusivities, strict=True)
        sections = [(f"Run {each.run.name}", _run(each, fick)) for each, fick in runs]
        if len(analysis) > 1:
            sections.insert(0, ("All runs", _all_runs(analysis)))
        else:
            sections[0][1].extend(analysis.notes)
        formulas = wording.formula_table(analysis.models).html()
    else:
        sections = [
            (
                each.points.name,
                [*[fit_figures.isotherm_scene(each)] * bool(each.fits), *each.blocks()],
            )
            for each in analysis.rankings
        ]
        formulas = analysis.formulas().html()
    drawn = []
    shown = progress if callable(progress) else progress and len(sections) > 8
    with counting("Drawing", len(sections), shown) as advance:
        for title, items in sections:
            drawn.append((printable(title), list(map(_drawn, items))))
            advance()
    source = resources.files(__package__).joinpath("report.html.jinja").read_text("utf-8")
    template: jinja2.Template = jinja2.Template(
        source, autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
    )
    return template.render(
        sections=drawn,
        reading=analysis.reading,
        formulas=formulas,
        runs=isinstance(analysis, Analysis),
        version=metadata.version("dryingbook"),
    )


def _all_runs(analysis: Analysis) -> list[Item]:
    items: list[Item] = [
        fit_figures.runs_scene(analysis.rankings),
        wording.winners(analysis.rankings),
    ]
    items += wording.across_runs(analysis.rankings)
    for each in analysis.activations:
        items += [*each.blocks(), fit_figures.arrhenius_scene(each)]
    return [*items, *analysis.notes]


def _run(ranking: Ranking, fick: DiffusivityFit | None) -> list[Item]:
    cautions = [
        [fit.model.title, " ".join(flag.message for flag in fit.flags)]
        for fit in ranking
        if fit.flags
    ]
    items: list[Item] = [
        *wording.verdict(ranking),
        fit_figures.fit_scene(ranking),
        wording.parameter_table(ranking, wording.leaders(ranking)),
        wording.ranking_table(ranking),
        Folded("The parameters of every model", [wording.parameter_table(ranking, ranking.fits)]),
    ]
    if cautions:
        table = Table(f"Flags for {ranking.run.name}", ["Model", "Flags"], "lp", cautions)
        items.append(Folded("The flags in full", [table]))
    return items + (
        [*wording.findings_blocks(fick), fit_figures.diffusion_scene(fick)] if fick else []
    )


def _drawn(item: Item) -> dict[str, Any]:
    if isinstance(item, Folded):
        return {"summary": item.summary, "html": as_html(item.blocks)}
    if not isinstance(item, Scene):
        return {"html": as_html([item])}
    with warnings.catch_warnings():
        # A name in a script that the font lacks is still told by its number in the legend.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        return {"png": base64.b64encode(item.render(dpi=150)).decode(), "alt": printable(item.alt)}
