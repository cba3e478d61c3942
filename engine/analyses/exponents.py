"""The critical exponents that follow from the live d_w, and earlier results for it."""

from dataclasses import dataclass

import numpy as np

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page, Table
from sierpinski.engine.charts.chart import Chart, Mark, Series, padded
from sierpinski.engine.charts.headline import headline_of
from sierpinski.engine.measurement.estimate import Estimate
from sierpinski.engine.measurement.exponents import Exponent
from sierpinski.engine.measurement.kept import quotable_d_w
from sierpinski.engine.measurement.published import PAPER, published
from sierpinski.engine.media.medium import Medium

_ANALOGY = (
    "Each iteration leaves a smaller conducting share a and a longer correlation length ξ, as a random medium does "
    "near its percolation threshold. The same laws follow: ξ = a^(−ν) and σ ∝ a^(t). No site is cut off here, so "
    "percolation's β is 1. The paper argues its bound on d_w, and does not prove it."
)


def _published_d_w(medium: Medium) -> list[tuple[str, Estimate]]:
    """The published values of d_w with their authors: the earlier results, and then the paper's own."""
    entry = published(medium)
    found = []
    for result in entry.get("earlier", ()):
        if "d_w" in result:
            found.append((result["who"], Estimate(float(result["d_w"]), float(result.get("error", 0)))))
        elif medium.hausdorff is not None:  # a measured t/ν = d - H + d_w - 2
            value = float(result["t_over_nu"]) + 2 + medium.hausdorff - medium.dim
            found.append((f"{result['who']}, by t/ν", Estimate(value, float(result["error"]))))
    if "d_w" in entry:
        found.append((entry["source"], Estimate(float(entry["d_w"]), 0.0)))
    return found


def _earlier_chart(medium: Medium, d_w: Estimate | None) -> Chart:
    """A chart of the live d_w beside the results in the paper's Section V, one to a row from the top down."""
    theirs = _published_d_w(medium)
    names = [who for who, _ in theirs] + ["this run"]
    values = np.array([estimate.value for _, estimate in theirs])
    errors = np.array([estimate.error for _, estimate in theirs])
    our_row = -len(theirs)
    series = [Series("rings", values, -np.arange(len(theirs)), "second", x_err=errors)]
    extremes = [*(values - errors), *(values + errors)]
    marks = []
    if d_w:
        series.append(Series("points", np.array([d_w.value]), np.array([our_row]), x_err=np.array([d_w.error])))
        extremes += [d_w.value - d_w.error, d_w.value + d_w.error]
        marks.append(Mark(vertical=True, at=d_w.value, label="", colour="first"))
    if medium.hausdorff is not None:
        bound = 2 + medium.dim - medium.hausdorff
        extremes.append(bound)
        marks.append(Mark(vertical=True, at=bound, label="upper bound"))
    return Chart(
        x_label="d_w",
        y_label="",
        x_range=padded([extremes], below=0.1, above=0.2, least=0.02),
        y_range=(our_row - 0.6, 0.8),
        series=tuple(series),
        marks=tuple(marks),
        y_ticks=tuple((-row, name) for row, name in enumerate(names)),
        legend="none",
    )


@dataclass(frozen=True)
class Exponents(Analysis):
    title = "Exponents"
    tip = "The critical exponents, and earlier results for d_w"

    def page(self, inputs: Inputs) -> Page:
        run, d_w = inputs.run, quotable_d_w(inputs.run)
        chart = _earlier_chart(inputs.medium, d_w)
        if d_w is None:
            return Page(charts=[chart], warning=run.warning or "")
        exponents = [Exponent("d_w", "walk dimension", "the live fit", d_w), *run.exponents.values()]
        rows = [(entry.symbol, str(entry.estimate), entry.meaning, entry.formula) for entry in exponents]
        table = Table(rows, bold_column=1, muted_columns=(2, 3))
        if not run.exponents:
            return Page(table=table, warning="The other exponents need a fractal with insulating holes.")
        sources = (
            [f"The earlier results are as {PAPER} collects them."] if "earlier" in published(inputs.medium) else []
        )
        headline = headline_of(f"This run: d_w = {d_w}", colour="first") if inputs.for_an_audience else None
        return Page(headline, charts=[chart], table=table, warning=" ".join(run.notes), notes=[_ANALOGY, *sources])
