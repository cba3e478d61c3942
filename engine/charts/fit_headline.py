"""The numbers above the main plot: d_w and D₀, or where there is no power law, what the walkers do instead."""

from sierpinski.engine.charts.curves import Plotted
from sierpinski.engine.charts.fit import FitPlot, window_in_words
from sierpinski.engine.charts.headline import Headline, Quantity, Reading
from sierpinski.engine.measurement.diagnosis import drift_in_words
from sierpinski.engine.measurement.estimate import count_in_words
from sierpinski.engine.measurement.fit import FEWEST_WALKS
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.published import ARXIV, AUTHOR
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.notation import short_number

GENERAL_LAW = "⟨R²⟩ ∝ t^(α), with α = 2/d_w"
_WAITING = "…"
_MOST_LAW_DECIMALS = 3
_TOO_FEW = f"A fit needs {FEWEST_WALKS} walkers"
_NORMAL = "Normal diffusion: d_w = 2"
_D_W_MEANING = "Walk dimension (2 for normal diffusion)"
_D0_MEANING = "Diffusion coefficient at the scale of one site"
_TIP = (
    "The fit is ⟨R²⟩ = (2d·D₀·t)^(2/d_w) in d dimensions. The walk dimension d_w is 2 for normal diffusion, and larger "
    "when the medium slows walkers at every scale. D₀ is 1 on a free lattice. Errors are one standard error."
)


def law_of(curve: KeptCurve) -> str:
    """The fitted power law, with no more digits than its error allows, up to three. Empty if there is no power law."""
    symbol = "t" if curve.clock == "time" else "n"
    if not curve.quotable:
        return "" if curve.behaviour else f"⟨R²⟩ ∝ {symbol}^(α)"
    alpha = curve.quotable.alpha
    decimals = min(_MOST_LAW_DECIMALS, len(str(alpha).split(" ")[0].partition(".")[2]))
    return f"⟨R²⟩ ∝ {symbol}^({alpha.value:.{decimals}f})"


def _with_the_law(reading: Reading, curve: KeptCurve) -> Reading:
    exponent = f"α = 2/d_w = {curve.quotable.alpha}" if curve.quotable else "α = 2/d_w"
    return reading._replace(law=law_of(curve), exponent=exponent)


def _d_w(curve: KeptCurve) -> Quantity:
    if curve.quotable:
        return Quantity("d_w", str(curve.quotable.d_w))
    return Quantity("", curve.behaviour) if curve.behaviour else Quantity("d_w", _WAITING)


def _short_window(curve: KeptCurve) -> str:
    return "–".join(map(short_number, curve.window))


def _beside_published(quantity: Quantity, run: Run, key: str) -> Quantity:
    if key not in run.published:
        return quantity
    return quantity._replace(source=run.published["source"], published=run.published[key])


def _full_reading(run: Run, entry: Plotted) -> Reading:
    curve = entry.curve
    if curve.behaviour:
        words = _d_w(curve)._replace(meaning=f"No power law over {window_in_words(curve)}, and so no d_w")
        return Reading((words,), entry.name, entry.colour)
    d_w = _d_w(curve)._replace(meaning=_D_W_MEANING)
    symbol = "D₀" if curve.clock == "time" else "D₀ per step"
    d0 = Quantity(symbol, str(curve.quotable.D0) if curve.quotable else _WAITING, _D0_MEANING)
    quantities = _beside_published(d_w, run, "d_w"), _beside_published(d0, run, "D0")
    return _with_the_law(Reading(quantities, entry.name, entry.colour), curve)


def _has_too_few_walkers(plot: FitPlot) -> bool:
    return plot.source == "crowd" and plot.own.walks < FEWEST_WALKS


def _where_the_points_come_from(plot: FitPlot) -> str:
    walks = count_in_words(min(run.tally.walks for run in plot.runs))
    if _has_too_few_walkers(plot):
        return f"{_TOO_FEW}. Set their number under More."
    if plot.source == "crowd":
        return f"Each point is the mean R² of the {walks} walkers shown, at one time. The fit is to the points so far."
    if plot.source == "taken over":
        return f"The shown crowd has finished. The points now come from {walks} unseen walks, to tighten the fit."
    if len(plot.runs) > 1:
        return f"From {walks} unseen walks on each medium. D₀ is the diffusion coefficient at the scale of one site."
    text = f"The points come from an unseen ensemble of {walks} walks."
    return f"{text} {AUTHOR}'s values are from {ARXIV}." if plot.runs[0].published.get("source") == AUTHOR else text


def headline_at_a_desk(plot: FitPlot) -> Headline:
    """The full headline for the window: d_w and D₀ with errors and published values.

    If kept curves are compared, it has a row for each instead.
    """
    fit = plot.runs[0].fit
    tip = f"{_TIP} As a check on the power law, {drift_in_words(fit.drift)}." if fit else _TIP
    tip = " ".join([tip, *plot.cautions])
    is_warning = any(entry.curve.warning for entry in plot.plotted)
    if plot.source == "crowd" and not any(entry.curve.behaviour for entry in plot.plotted):
        is_warning = False  # the fit is only waiting for its points
    if plot.compares:
        rows = tuple(
            Reading((_d_w(curve),), name, colour, _short_window(curve) if plot.has_several_windows else "")
            for curve, colour, name, _ in plot.plotted
        )
        windows = "The last column is each curve's fit window." if plot.has_several_windows else ""
        return Headline(rows, "list", plot.cautions[0] if plot.cautions else windows, is_warning, tip)
    readings = tuple(map(_full_reading, plot.runs, plot.plotted))
    if is_warning:
        remark = plot.cautions[0]
    elif plot.source == "unseen":
        remark = " ".join(plot.cautions) or plot.rule_note or _where_the_points_come_from(plot)
    else:
        remark = _where_the_points_come_from(plot)
    return Headline(readings, "single" if len(readings) == 1 else "columns", remark, is_warning, tip)


def _remark_for_an_audience(plot: FitPlot) -> str:
    walks = count_in_words(min(run.tally.walks for run in plot.runs))
    if _has_too_few_walkers(plot):
        return _TOO_FEW
    if plot.source == "taken over":
        return f"Now from {walks} unseen walks"
    if len(plot.plotted) == 1 and plot.own.behaviour:
        return "No power law, and so no d_w"
    return "Walk dimension so far (free: 2)" if plot.source == "crowd" else _NORMAL


def headline_for_an_audience(plot: FitPlot) -> Headline:
    """The short headline for a slide: the law and d_w, for the medium and any rival.

    Among kept curves it gives only the general law, since each curve's label has its d_w.
    """
    remark = _remark_for_an_audience(plot)
    if plot.compares:
        return Headline((Reading((Quantity("", GENERAL_LAW),), colour="text"),), remark=remark)
    readings = (_with_the_law(Reading((_d_w(curve),), name, colour), curve) for curve, colour, _, name in plot.plotted)
    return Headline(tuple(readings), "single" if len(plot.runs) == 1 else "list", remark)
