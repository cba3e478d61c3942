"""The Escape page: why the walk is slow, as the time that it takes to get three times as far."""

from dataclasses import dataclass

from sierpinski.engine.analyses.base import Analysis, Inputs
from sierpinski.engine.analyses.page import Page
from sierpinski.engine.analyses.settling import settled
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.charts.escape import claim_of, escape_charts, notes_on, times_in_words
from sierpinski.engine.charts.headline import Headline, Quantity, Reading, headline_of
from sierpinski.engine.measurement.escape import Escape, escape_times
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.progress import ProgressWithResult
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.studies import Study
from sierpinski.engine.walk.pools import spare_cores
from sierpinski.engine.walk.settings import WalkSettings

_DRAWS = 3e9
_ABOUT = (
    "Why is it slow? This is the mean time to first get r sites from the start, and so out of each box in the scene."
)


def _walk_out(settings: WalkSettings, progress: ProgressWithResult) -> Escape:
    budget = Budget(threads=spare_cores())
    return settled(lambda note: escape_times(settings, budget, progress=note, most_draws=_DRAWS), progress)


def _studies(scene: Scene) -> list[Study[Escape]]:
    return [Study.of("Walking out", _walk_out, settings=each.for_a_study()) for each in scene.experiment.all_settings]


def _headline(found: Escape, for_an_audience: bool) -> Headline | None:
    (colour,) = colours_of([found.settings.medium.name])
    if found.ratio is None:
        return None
    if for_an_audience:
        return headline_of(claim_of(found), f"Mean time out of each box: {times_in_words(found)}", colour)
    meaning = f"{found.base} times as far takes this many times as long ({found.base**2} for normal diffusion)"
    quantities = [Quantity("", str(found.ratio), meaning)]
    if not found.warning:
        quantities.append(Quantity("d_w", str(found.d_w), f"Walk dimension, since that ratio is {found.base}^(d_w)"))
    return Headline((Reading(tuple(quantities), colour=colour),))


@dataclass(frozen=True)
class EscapeAnalysis(Analysis):
    title = "Escape"
    tip = "Why is it slow? The mean time to get a given distance from the start"
    is_live = False

    def studies(self, scene: Scene) -> list[Study[object]]:
        return [*_studies(scene)]

    def page(self, inputs: Inputs) -> Page:
        own, *rivals = map(inputs.result, _studies(inputs.scene))
        if own is None:
            return Page(about=_ABOUT)
        times, ratios = escape_charts([own, *filter(None, rivals)])
        return Page(
            headline=_headline(own, inputs.for_an_audience),
            about=_ABOUT,
            charts=[ratios] if inputs.for_an_audience else [times, ratios],
            warning=own.warning or "",
            notes=[*notes_on(own), *own.notes[len(inputs.medium.notes) :]],
        )
