"""Autosaves long runs, so that none is ever lost.

It watches what the worker reports, and not the actions, so it holds for every way of dropping a run, in a talk or not.
A run with a minute of unsaved walking has a checkpoint. When the worker starts anything that does not go on with it,
or the window closes, that file is brought up to date and goes among the recent files.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from weakref import WeakKeyDictionary

from sierpinski.engine.errors import InputError
from sierpinski.engine.files import runs
from sierpinski.engine.measurement.run import Run
from sierpinski.engine.simulation.scene import Scene
from sierpinski.engine.simulation.simulation import Snapshot
from sierpinski.gui.actions.context import Context
from sierpinski.gui.system import error_reports, kept_files, preferences
from sierpinski.gui.system.kept_files import KeptFile

LONG_SECONDS = 60.0  # a run with this much unsaved computing time is autosaved
OFFERED_SECONDS = 600.0  # a run that has walked so long is also offered at the next start
CHECKPOINT_SECONDS = 60.0
_OFFER_KEY = "unsaved_run"


@dataclass(eq=False)
class _History:
    """The save state of one run as it grows. Each snapshot has a new `Run`, and they all share this object."""

    saved_seconds: float = 0.0  # the computing time that the user has already saved to a file
    walks_shown: int = 0  # when it was last on screen. It may walk a few more while the next scene is starting.
    copy: "_Copy | None" = None


@dataclass(eq=False)
class _Copy:
    """An autosave file, and how many walks of each long run it holds."""

    file: KeptFile
    walks: dict[_History, int] = field(default_factory=dict)
    written_at: float = 0.0  # by the monotonic clock

    def is_contained_in(self, walks: dict[_History, int]) -> bool:
        """Whether runs with these numbers of walks include all that the file holds, so that it can be overwritten."""
        return all(walks.get(history, -1) >= held for history, held in self.walks.items())


def _start_of(run: Run, scene: Scene) -> Run | None:
    """The run in `scene` that has the same settings as `run`, if any."""
    return next((start for start in scene.runs if start.settings == run.settings), None)


def _warn_if_it_fails(write: Callable[[], None]) -> None:
    try:
        write()
    except InputError as error:
        error_reports.log.error("the unsaved run could not be kept: %s", error)  # the window may be closing
        error_reports.warn(f"the unsaved run could not be kept: {error}")


class UnsavedRuns:
    """Watches the model's runs, checkpoints the long unsaved ones, and autosaves any that is dropped."""

    def __init__(self, context: Context) -> None:
        self._context, self._model = context, context.model
        self._histories: WeakKeyDictionary[Run, _History] = WeakKeyDictionary()
        self._copies: list[_Copy] = []
        self._snapshot: Snapshot | None = None  # the latest snapshot seen,
        self._scene = replace(self._model.requested, runs=())  # and its scene, even while another is starting
        self.note_saved(self._model.requested)
        self._model.ticked.connect(self._follow_model)
        if cut_off := kept_files.recover(runs.SUFFIX):
            preferences.store(_OFFER_KEY, str(cut_off))
        kept_files.prune(runs.SUFFIX)

    def note_saved(self, scene: Scene) -> None:
        """Record that the scene's runs have been saved to a user's file, and delete checkpoints that add nothing."""
        walks = {self._history(run): run.tally.walks for run in scene.runs}
        for run in scene.runs:
            history = self._history(run)
            history.saved_seconds = run.walk_seconds
            if history.copy and history.copy.is_contained_in(walks):
                history.copy.file.discard()
                history.copy = None

    def _history(self, run: Run) -> _History:
        return self._histories.setdefault(run, _History())

    def _is_long(self, run: Run) -> bool:
        """Whether the run has enough unsaved work to be autosaved. One that has a checkpoint always does."""
        history = self._history(run)
        return bool(history.copy) or run.walk_seconds - history.saved_seconds >= LONG_SECONDS

    def _long_walks(self) -> dict[_History, int]:
        return {self._history(run): run.tally.walks for run in self._scene.runs if self._is_long(run)}

    # Following the worker

    def _follow_model(self, *_: object) -> None:
        snapshot = self._model.running
        if snapshot is None:
            return
        if self._snapshot is None or snapshot.number != self._snapshot.number:
            self._change_over(snapshot)
        else:
            for earlier, run in zip(self._snapshot.runs, snapshot.runs, strict=True):
                self._histories[run] = self._history(earlier)
        self._snapshot = snapshot
        if self._model.starting:
            self._scene = replace(self._scene, runs=snapshot.runs)
        else:
            self._scene = self._model.scene_now()
            for run in snapshot.runs:
                self._history(run).walks_shown = run.tally.walks
        if self._is_checkpoint_due():
            self._in_a_thread(partial(kept_files.quietly, self._writer(listed=False)))

    def _change_over(self, snapshot: Snapshot) -> None:
        """Switch to the scene that the worker has just started.

        The previous scene is autosaved first, if it has a long run that the new one does not continue.
        """
        started = snapshot.started_from
        if any(self._is_long(run) and not self._goes_on_in(started, run) for run in self._scene.runs):
            self._in_a_thread(partial(_warn_if_it_fails, self._writer(listed=True)))
        for run in snapshot.runs:
            if start := _start_of(run, started):
                in_a_tour = start.walk_seconds if started.paused else 0.0  # a paused scene is saved with its tallies
                self._histories[run] = self._histories.setdefault(start, _History(saved_seconds=in_a_tour))
        self._scene = started

    def _goes_on_in(self, scene: Scene, run: Run) -> bool:
        start = _start_of(run, scene)
        if start is None or self._histories.get(start) is not self._history(run):
            return False
        return start.tally.walks >= self._history(run).walks_shown

    def _is_checkpoint_due(self) -> bool:
        for history, walks in self._long_walks().items():
            if history.copy is None:
                return True
            if walks > history.copy.walks[history] and time.monotonic() - history.copy.written_at > CHECKPOINT_SECONDS:
                return True
        return False

    # Writing

    def _copy_to_write(self, walks: dict[_History, int]) -> _Copy:
        """The autosave file to write: these runs' existing one if overwriting it loses nothing, or else a new one."""
        for history in walks:
            if history.copy and history.copy.is_contained_in(walks):
                return history.copy
        self._copies.append(_Copy(KeptFile(Path(self._scene.experiment.medium.name).stem, runs.SUFFIX)))
        return self._copies[-1]

    def _writer(self, listed: bool) -> Callable[[], None]:
        """A function, for any thread, that writes the scene as it was last seen."""
        walks = self._long_walks()
        copy = self._copy_to_write(walks)
        copy.walks, copy.written_at = walks, time.monotonic()
        for history in walks:
            history.copy = copy
        return copy.file.writer(partial(runs.save, scene=self._scene), listed)

    def _in_a_thread(self, write: Callable[[], None]) -> None:
        self._context.tasks.run(self._context.window, "keeping the run", write, lambda _: None, writes=True)

    def keep_for_next_time(self, own_scene: Scene, is_cut_off: bool) -> None:
        """Autosave any long runs as the window closes.

        The user's `own_scene` is offered at the next start if its run is very long, or if a signal ended the program
        (`is_cut_off`).
        """
        if self._long_walks():
            _warn_if_it_fails(self._writer(listed=True))
        for run in own_scene.runs:
            if (copy := self._history(run).copy) and (is_cut_off or run.walk_seconds >= OFFERED_SECONDS):
                preferences.store(_OFFER_KEY, str(copy.file.path))
                break
        for copy in self._copies:
            copy.file.release()

    @staticmethod
    def take_offer() -> Path | None:
        """The autosaved run from the last session that should be offered to the user, if any.

        It is returned only once.
        """
        path = Path(preferences.load(_OFFER_KEY, ""))
        preferences.store(_OFFER_KEY, "")
        return path if path.is_file() else None
