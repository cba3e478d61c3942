"""The main plot as a figure for export: for a paper, or laid out as a talk shows it."""

from dataclasses import replace

from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.charts.fit import FitPlot, window_in_words
from sierpinski.engine.charts.fit_headline import GENERAL_LAW, law_of
from sierpinski.engine.charts.fit_panels import FitPanels
from sierpinski.engine.measurement.estimate import count_in_words


def _title(plot: FitPlot, as_a_slide: bool) -> str:
    own = plot.own
    if len(plot.plotted) > 1:
        return GENERAL_LAW if as_a_slide else f"Mean squared displacement on {len(plot.plotted)} media"
    if own.quotable and as_a_slide:
        return f"{own.title}: {law_of(own)}, d_w = {own.quotable.d_w}"
    if own.quotable:
        return f"{own.title}: d_w = {own.quotable.d_w}, D₀ = {own.quotable.D0}"
    return f"{own.title}: {own.behaviour}" if own.behaviour else own.title


def _what_a_legend_would_say(plot: FitPlot) -> list[str]:
    """The results and fit windows as sentences, for a slide, which has no legend."""
    if len(plot.plotted) > 1:
        results = [f"{entry.name}: {entry.curve.result} ({window_in_words(entry.curve)})" for entry in plot.plotted]
        return [f"{'; '.join(results)}."]
    own = plot.own
    walks = f"Mean of {count_in_words(own.walks)} walks."
    if not own.quotable:
        return [walks]
    return [f"{walks} Over {window_in_words(own)}, α = 2/d_w = {own.quotable.alpha} and D₀ = {own.quotable.D0}."]


def fit_figure(plot: FitPlot, panels: str = "both", as_a_slide: bool = False) -> Figure:
    """The plot with a title and notes, and without the shown walkers' line. `panels` is a key of PANELS."""
    plot = replace(plot, traces=()).only_as_in(panels)
    cautions = plot.cautions
    if as_a_slide and plot.compares:  # each curve's label says what it does in place of a power law
        warnings = tuple(entry.curve.warning for entry in plot.plotted if entry.curve.behaviour)
        cautions = [caution for caution in cautions if not caution.endswith(warnings)]
    notes = [*(_what_a_legend_would_say(plot) if as_a_slide else ()), *cautions, plot.rule_note]
    charts = FitPanels(plot, "slide" if as_a_slide else "paper", panels).charts()
    return Figure(_title(plot, as_a_slide), charts, tuple(filter(None, notes)))
