"""Saving the run, and exporting. Each `ask_` method opens dialogs, and ends by calling the method after it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from sierpinski.engine import studies
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.files import exports, figures, runs, video
from sierpinski.gui.actions.context import Context
from sierpinski.gui.dialogs.files import ask_save
from sierpinski.gui.dialogs.size import FilmDialog, Size, StillDialog
from sierpinski.gui.films.recorder import record, save_png
from sierpinski.gui.system import preferences


class Saver:
    def __init__(self, context: Context) -> None:
        self._context, self._model = context, context.model

    def _ask(self, title: str, what: str, kinds: list[str], then: Callable[[Path], object]) -> None:
        """`what` ends the name that is offered."""
        ask_save(self._context.window, title, f"{Path(self._model.experiment.medium.name).stem}-{what}", kinds, then)

    def _write_in_a_thread(self, path: Path, write: Callable[[], object]) -> None:
        def done(_: object) -> None:
            self._context.messages.say(f"Saved {path}")

        self._context.tasks.run(self._context.window, f"writing {path.name}", write, done, writes=True)

    def _write_in_a_job(self, title: str, path: Path, work: Callable[..., object]) -> None:
        self._context.messages.run_job(title, work, f"Saved {path}")

    def ask_save_run(self) -> None:
        self._ask("Save the run", "run", [f"Run (*{runs.SUFFIX})"], self.save_run)

    def save_run(self, path: Path) -> None:
        scene = self._context.running_scene()

        def write() -> None:
            runs.save(path, scene)
            preferences.add_recent_file(path)

        self._write_in_a_thread(path, write)

    def ask_export_points(self) -> None:
        self._ask("Export the points and fit", "points", ["CSV (*.csv)", "JSON (*.json)"], self.export_points)

    def export_points(self, path: Path) -> None:
        self._write_in_a_thread(path, partial(exports.export_points, path, *self._context.running_scene().runs))

    def ask_export_trajectories(self) -> None:
        whose = "the shown walkers' trajectories" if self._model.selected is None else "this walker's trajectory"
        kinds = ["CSV, for pandas and trackpy (*.csv)", "ParaView (*.vtp)"]
        self._ask(f"Export {whose}", "trajectories", kinds, self.export_trajectories)

    def export_trajectories(self, path: Path) -> None:
        scene = self._context.running_scene()
        assert self._model.running
        steps = dict(enumerate(self._model.running.crowds[0].moves.tolist()))
        if scene.selected is not None:
            steps = {scene.selected: steps[scene.selected]}
        work = partial(exports.export_trajectories, path, scene.experiment, steps)
        self._write_in_a_job("Writing trajectories", path, work)

    def ask_export_plot(self) -> None:
        kinds = ["PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"]
        self._ask("Export the plot", self._context.tabs.open_key, kinds, self.export_plot)

    def export_plot(self, path: Path) -> None:
        choice("a figure's type", path.suffix.lower(), figures.SUFFIXES)
        run, tabs = self._context.running_scene().runs[0], self._context.tabs
        charts = self._context.visible_tab().plots.charts
        if not charts:
            raise InputError("there is no plot to export yet")
        title = run.settings.medium.title
        if run.fit and tabs.open_key == "fit":
            title += f": d_w = {run.fit.d_w}, D₀ = {run.fit.D0}"
        self._write_in_a_job("Drawing the plot", path, partial(studies.figure, str(path), charts, title))

    def ask_export_scene(self) -> None:
        def sized(size: Size) -> None:
            self._ask("Export the scene", "scene", ["PNG (*.png)"], lambda path: self.export_scene(path, size))

        StillDialog(self._context.window, sized).open()

    def export_scene(self, path: Path, size: Size) -> None:
        choice("a picture's type", path.suffix.lower(), (".png",))
        self._write_in_a_thread(path, partial(save_png, path, self._context.picture_of_scene(*size)))

    def ask_record_film(self) -> None:
        def sized(size: Size, seconds: float, plot: bool) -> None:
            kinds = ["MP4 (*.mp4)", "GIF (*.gif)"]
            self._ask("Record a film", "film", kinds, lambda path: self.record_film(path, size, seconds, plot))

        FilmDialog(self._context.window, sized).open()

    def record_film(self, path: Path, size: Size, seconds: float, plot: bool) -> None:
        """From the start of the scene."""
        video.check_film(path, size, seconds)
        scene = replace(self._context.running_scene(), time=0.0, runs=())
        self._write_in_a_job(
            "Recording", path, partial(record, path, scene, size, seconds, self._model.theme.name, plot)
        )
