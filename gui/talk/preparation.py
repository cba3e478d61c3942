"""Prepares the scenes that a talk is coming to, so that they open at once and complete."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sierpinski.engine.analyses.catalogue import studies_of
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.warmup import prepare_experiment
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.state.study_cache import StudyCache


def made(slide: Slide) -> Scene | None:
    """A slide's scene, or None if it cannot be made. The slide then records the problem, unseen by the audience."""
    try:
        return slide.scene()
    except InputError:
        return None


def _prepare(slide: Slide) -> None:
    if scene := made(slide):
        prepare_experiment(scene.experiment)


class Preparation(QObject):
    """Makes the coming scenes' media, loads their kernels and requests their studies."""

    progressed = Signal()  # a scene has been made, or found to be broken

    def __init__(self, parent: QObject, tasks: TaskRunner, studies: StudyCache) -> None:
        super().__init__(parent)
        self._tasks, self._studies = tasks, studies
        self._near: list[Slide] = []  # the most urgent first
        self._begun: set[Slide] = set()
        studies.changed.connect(self._want_studies)

    def prepare(self, on_show: Slide, coming: list[Slide], others: list[Slide]) -> None:
        """Prepare the `coming` scenes, and request the studies of any `others` that have been made."""
        self._near = [on_show, *coming, *others]
        for slide in coming:
            if slide not in self._begun:
                self._begun.add(slide)
                self._tasks.run(self, "preparing the tour", partial(_prepare, slide), self._prepared)
        self._want_studies()

    def stop(self) -> None:
        self._near = []
        self._begun.clear()
        self._studies.want(self, [])

    def _prepared(self, _: None) -> None:
        self._want_studies()
        self.progressed.emit()

    def _want_studies(self) -> None:
        """Request the studies of the nearby scenes. They run one at a time, to keep the animation smooth."""
        wanted = []
        for study in (study for slide in self._near if slide.is_made for study in studies_of(slide.scene())):
            wanted.append(study)
            job = self._studies.job(study)
            if job is None or job.unfinished:
                break
        if self._near:
            self._studies.want(self, wanted)
