"""Opening, saving and exporting. The slow part of each runs in the background."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QWidget

from sierpinski.engine import studies
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.files import exports, figures, runs, tours, video
from sierpinski.engine.readers.formats import SUFFIXES
from sierpinski.engine.readers.options import ReadOptions
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui import memory
from sierpinski.gui.dialogs.files import ask_open, ask_save
from sierpinski.gui.dialogs.picture import Loaded, PictureDialog, load, needs_the_dialog
from sierpinski.gui.dialogs.size import SizeDialog
from sierpinski.gui.jobs import Errands, Job
from sierpinski.gui.panels.banner import Banner
from sierpinski.gui.panels.tabs import Tabs
from sierpinski.gui.scene.view import SceneView
from sierpinski.gui.talk.film import record, save_png

OPENED_PAUSED = "Opened as it was saved. Press Play to continue the run."
_RUN, _TOUR = f"Run (*{runs.SUFFIX})", "Tour (*.toml)"
_PICTURES = f"Picture or volume ({' '.join('*' + suffix for suffix in SUFFIXES)})"


class Documents(QObject):
    tour_opened = Signal(list)

    def __init__(self, window: QWidget, scene: SceneView, tabs: Tabs, banner: Banner, errands: Errands) -> None:
        super().__init__(window)
        self._window, self._scene, self._tabs, self._banner, self._errands = (window, scene, tabs, banner, errands)
        self._model = scene.model

    def _running(self) -> Scene:
        if self._model.waiting:
            raise InputError("the walkers are still being prepared; try again in a moment")
        return self._model.saved()

    def _write(self, path: Path, write: Callable[[], Any]) -> None:
        self._errands.run(f"writing {path.name}", write, lambda _: self._banner.say(f"Saved {path}"), writes=True)

    def _write_slowly(self, title: str, path: Path, function: Callable[..., Any], *args: Any, **options: Any) -> None:
        self._banner.watch(Job(self, title, function, str(path), *args, **options), f"Saved {path}")

    def _ask_save(self, title: str, what: str, kinds: list[str], then: Callable[[Path], Any]) -> None:
        ask_save(self._window, title, f"{Path(self._model.experiment.medium.name).stem}-{what}", kinds, then)

    # Opening

    def ask_open(self) -> None:
        known = " ".join("*" + suffix for suffix in (runs.SUFFIX, ".toml", *SUFFIXES))
        ask_open(
            self._window,
            "Open",
            [f"Runs, tours and pictures ({known})", _RUN, _TOUR, _PICTURES, "Any file (*)"],
            self.open,
        )

    def ask_open_picture(self) -> None:
        ask_open(self._window, "Open a picture", [_PICTURES, "Any file (*)"], self.open)

    def ask_open_folder(self) -> None:
        ask_open(self._window, "Open a folder of slices", [], self.open)

    def open(self, path: Path) -> None:
        """A run, a tour, a picture or a folder. The present run is untouched unless it succeeds."""
        read: Callable[[Path], Any]
        use: Callable[[Any], Any]
        if runs.is_run_file(path):
            read, use = runs.load, self._use_run
        elif path.suffix.lower() == ".toml":
            read, use = tours.load_tour, self.tour_opened.emit
        else:
            read, use = _read_picture, lambda found: self._preview(path, found)

        def opened(result: Any) -> None:
            memory.note_recent(str(path.absolute()))
            self._banner.dismiss()
            use(result)

        self._banner.say(f"Reading {path.name}…")
        self._errands.run(f"reading {path.name}", lambda: read(path), opened)

    def _use_run(self, saved: Scene) -> None:
        self._model.play(False)
        self._model.open(saved)
        self._banner.say(OPENED_PAUSED)

    def _preview(self, path: Path, found: Loaded | InputError) -> None:
        PictureDialog(self._window, self._model.theme, self._errands, path, found, self._model.use).open()

    # Saving and exporting

    def ask_save(self) -> None:
        self._ask_save("Save the run", "run", [_RUN], self.save)

    def save(self, path: Path) -> None:
        saved = self._running()

        def write() -> None:
            runs.save(path, saved)
            memory.note_recent(str(path.absolute()))

        self._write(path, write)

    def ask_export_points(self) -> None:
        self._ask_save("Export the points and fit", "points", ["CSV (*.csv)", "JSON (*.json)"], self.export_points)

    def export_points(self, path: Path) -> None:
        found = self._running().runs
        self._write(path, lambda: exports.export_points(path, *found))

    def ask_export_trajectories(self) -> None:
        whose = "the shown walkers' trajectories" if self._model.selected is None else "this walker's trajectory"
        kinds = ["CSV, for pandas and trackpy (*.csv)", "ParaView (*.vtp)"]
        self._ask_save(f"Export {whose}", "trajectories", kinds, self.export_trajectories)

    def export_trajectories(self, path: Path) -> None:
        scene, snapshot = self._running(), self._model.snapshot
        assert snapshot
        steps = dict(enumerate(snapshot.crowds[0].moves.tolist()))
        chosen = steps if scene.selected is None else {scene.selected: steps[scene.selected]}
        self._write_slowly("Writing trajectories", path, exports.export_trajectories, scene.experiment, chosen)

    def ask_export_plot(self) -> None:
        self._ask_save(
            "Export the plot", self._tabs.panel.key, ["PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"], self.export_plot
        )

    def export_plot(self, path: Path) -> None:
        choice("a figure's type", path.suffix.lower(), figures.SUFFIXES)
        run, charts = self._running().runs[0], self._tabs.panel.plots.charts
        if not charts:
            raise InputError("there is no plot to export yet")
        numbers = f": d_w = {run.fit.d_w}, D₀ = {run.fit.D0}" if run.fit and self._tabs.panel.key == "fit" else ""
        self._write_slowly("Drawing the plot", path, studies.figure, charts, run.settings.medium.title + numbers)

    def ask_export_scene(self) -> None:
        def sized(size: tuple[int, int]) -> None:
            self._ask_save("Export the scene", "scene", ["PNG (*.png)"], lambda path: self.export_scene(path, size))

        SizeDialog(self._window, False, sized).open()

    def _picture(self, size: tuple[int, int]) -> QImage:
        self._running()
        return self._scene.picture(*size)

    def export_scene(self, path: Path, size: tuple[int, int]) -> None:
        choice("a picture's type", path.suffix.lower(), (".png",))
        image = self._picture(size)
        self._write(path, lambda: save_png(path, image))

    def ask_record(self) -> None:
        def sized(*options: Any) -> None:
            self._ask_save(
                "Record a film", "film", ["MP4 (*.mp4)", "GIF (*.gif)"], lambda path: self.record(path, *options)
            )

        SizeDialog(self._window, True, sized).open()

    def record(self, path: Path, size: tuple[int, int], seconds: float, plot: bool) -> None:
        video.check_film(path, size, seconds)
        scene = replace(self._running(), time=0.0, runs=())
        self._write_slowly("Recording", path, record, scene, size, seconds, self._model.theme.name, plot)

    def _copied(self, what: str) -> None:
        self._banner.say(f"Copied {what} to the clipboard.")

    def copy_scene(self) -> None:
        size = self._scene.size() * min(2.0, 3000 / max(self._scene.width(), self._scene.height()))
        QGuiApplication.clipboard().setImage(self._picture((size.width(), size.height())))
        self._copied("the scene")

    def copy_plot(self) -> None:
        QGuiApplication.clipboard().setImage(self._tabs.panel.grab().toImage())
        self._copied("the plot")

    def copy_numbers(self) -> None:
        lines = [
            f"{run.settings.medium.title}: d_w = {run.fit.d_w}, D0 = {run.fit.D0} ({run.tally.walks:,} walks, "
            f"{run.window[0]:g} ≤ t ≤ {run.window[1]:g}, {run.settings.rule} rule, seed {run.settings.seed})"
            for run in self._running().runs
            if run.fit
        ]
        if not lines:
            raise InputError("there is no fit to copy yet")
        QGuiApplication.clipboard().setText("\n".join(lines))
        self._copied("the fit")


def _read_picture(path: Path) -> Loaded | InputError:
    found = load(path, ReadOptions())
    if isinstance(found, InputError) and not needs_the_dialog(found):
        raise found
    return found
