"""Runs the studies (long computations) that parts of the window want, and caches their results."""

from collections.abc import Iterable
from typing import TypeVar, cast

from PySide6.QtCore import QObject, Signal

from sierpinski.engine.studies import Study
from sierpinski.gui.background.jobs import Job, JobState

T = TypeVar("T")
MOST_RUNNING = 4  # others wait their turn
_MOST_UNWANTED = 16  # finished studies that are kept in case they are wanted again


class StudyCache(QObject):
    """Runs studies as jobs, and caches their results.

    Each part of the window says which it wants. A job runs while any part wants it, so no part can stop another's.
    """

    changed = Signal()  # a job has made progress, or has ended

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._jobs: dict[Study[object], Job] = {}  # the most recently wanted last
        self._wanted: dict[QObject, set[Study[object]]] = {}  # by owner

    def job(self, study: Study[object] | None) -> Job | None:
        return None if study is None else self._jobs.get(study)

    def result(self, study: Study[T] | None) -> T | None:
        """A study's result, which is partial if it is still running, or None if there is none yet."""
        job = self.job(study)
        return None if job is None else cast("T | None", job.result)

    def finished_results(self) -> dict[Study[object], object]:
        """The result of each study that is done."""
        return {study: job.result for study, job in self._jobs.items() if job.state is JobState.DONE}

    def wanted_by(self, owner: QObject) -> set[Study[object]]:
        return self._wanted.get(owner, set())

    def want(self, owner: QObject, studies: Iterable[Study[object] | None]) -> None:
        """Set the studies that `owner` wants, replacing its earlier list. Those that are done are not run again."""
        listed = [study for study in studies if study is not None]
        if set(listed) == self.wanted_by(owner):
            return
        newly_wanted = [study for study in listed if study not in self.wanted_by(owner)]
        self._wanted[owner] = set(listed)
        for study in reversed(newly_wanted):
            self._put_first_in_line(study)
        self._drop_unwanted()
        self._start_queued()

    def run_again(self, study: Study[object] | None) -> None:
        """Restart a study that has failed or been cancelled."""
        job = self.job(study)
        if study is not None and job is not None and job.state in (JobState.FAILED, JobState.CANCELLED):
            self._drop(study)
            self._jobs[study] = self._new_job(study)
            self._job_changed()

    def _put_first_in_line(self, study: Study[object]) -> None:
        if study in self._jobs and self._jobs[study].state is JobState.CANCELLED:
            self._drop(study)
        job = self._jobs.pop(study) if study in self._jobs else self._new_job(study)
        self._jobs[study] = job

    def _new_job(self, study: Study[object]) -> Job:
        job = Job(self, study.title or "Working", study.work)
        job.changed.connect(self._job_changed)
        return job

    def _job_changed(self) -> None:
        self._start_queued()
        self.changed.emit()

    def _drop(self, study: Study[object]) -> None:
        job = self._jobs.pop(study)
        job.changed.disconnect(self._job_changed)
        job.discard()

    def _drop_unwanted(self) -> None:
        wanted = set().union(*self._wanted.values())
        unwanted = [study for study in self._jobs if study not in wanted]
        finished = [study for study in unwanted if not self._jobs[study].unfinished]
        for study in set(unwanted) - set(finished[-_MOST_UNWANTED:]):
            self._drop(study)

    def _start_queued(self) -> None:
        """Start queued jobs, the most recently wanted first, until `MOST_RUNNING` are running."""
        for job in reversed(list(self._jobs.values())):
            running = sum(other.state is JobState.RUNNING for other in self._jobs.values())
            if job.state is JobState.QUEUED and running < MOST_RUNNING:
                job.start()
