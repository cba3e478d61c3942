"""Background results, kept by what they were computed from, so that going back costs nothing."""

from collections.abc import Callable, Hashable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from sierpinski.engine import studies
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.medium import Medium
from sierpinski.engine.transport.conductivity import conductivity
from sierpinski.engine.transport.scaling import highest_level, is_quick
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.jobs import Job

_MOST_KEPT, _MOST_RUNNING = 16, 4
QUICK_UNKNOWNS = 500_000  # solved without being asked


class Study(NamedTuple):
    title: str
    function: Callable[..., Any]
    args: tuple[Hashable, ...]
    options: tuple[tuple[str, Hashable], ...] = ()


def exact_study(medium: Medium) -> Study:
    return Study("Solving exactly", conductivity, (medium,))


def asymptote_study(medium: Medium) -> Study | None:
    """What the main plot needs to mark a crossover, if it can be had quickly."""
    plain = isinstance(medium, Fractal) and medium.pattern.all()
    return exact_study(medium) if not plain and is_quick(medium, QUICK_UNKNOWNS) else None


def current_study(medium: Medium) -> Study:
    return Study("Finding the current", studies.current_map, (medium,))


def sizes_study(settings: WalkSettings, highest: int | None = None, effort: int = 1) -> Study:
    medium = settings.medium
    assert isinstance(medium, Fractal)
    highest = highest or highest_level(medium, QUICK_UNKNOWNS)
    arguments = medium.at_level(1), highest, settings.rule, settings.seed, effort
    return Study("Solving and walking", studies.sizes, arguments)


class Results(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: dict[Study, Job] = {}

    def job(self, study: Study | None) -> Job | None:
        return self._jobs.get(study) if study else None

    def value(self, study: Study | None) -> Any:
        """The result so far, or None."""
        return job.result if (job := self.job(study)) else None

    def need(self, study: Study | None) -> None:
        """Start it, unless it has been started before."""
        if study is None:
            return
        job = self._jobs.pop(study, None)
        if job is None:
            job = Job(self, study.title, study.function, *study.args, **dict(study.options))
            job.changed.connect(self.changed)
        self._jobs[study] = job  # the most recent last
        running = [other for other, its in self._jobs.items() if its.running]
        for old in running[:-_MOST_RUNNING] + list(self._jobs)[:-_MOST_KEPT]:
            self.forget(old)

    def forget(self, study: Study | None) -> None:
        if study and (job := self._jobs.pop(study, None)):
            job.changed.disconnect(self.changed)
            job.discard()

    def abandon(self, study: Study | None) -> None:
        """Stop it if it is still running, since no one is waiting for it."""
        if (job := self.job(study)) and job.running:
            self.forget(study)
