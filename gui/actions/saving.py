"""Saving the run, and exporting. Each `ask_` method opens dialogs, and ends by calling the method after it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from sierpinski.engine.analyses.catalogue import studies_of
from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.charts.chart import Figure
from sierpinski.engine.errors import InputError, choice
from sierpinski.engine.files import decks, exports, figures, path_files, runs, video
from sierpinski.engine.files.inputs import refuse_replacing
from sierpinski.engine.files.tours import Slide
from sierpinski.engine.simulation.path_request import PathRequest
from sierpinski.gui.actions.context import Context
from sierpinski.gui.actions.unsaved import UnsavedRuns
from sierpinski.gui.dialogs.figure import FigureChoices, FigureDialog
from sierpinski.gui.dialogs.files import ask_save
from sierpinski.gui.dialogs.paths import PathsDialog
from sierpinski.gui.dialogs.size import DeckChoices, DeckDialog, FilmChoices, FilmDialog, Size, StillDialog
from sierpinski.gui.films import timing
from sierpinski.gui.films.deck import record_deck
from sierpinski.gui.films.recorder import record, save_png
from sierpinski.gui.system import preferences

_PATH_FILES = [
    "CSV, for pandas and trackpy (*.csv)",
    "ParaView (*.vtp)",
    "NumPy (*.npz)",
    "The first path as a figure, SVG (*.svg)",
    "The first path as a figure, PDF (*.pdf)",
]
_DECK_FILES = {".pptx": "PowerPoint (*.pptx)", ".pdf": "PDF (*.pdf)"}


class Saver:
    """Carries out the menus' Save, Export and Record commands, without overwriting any input file."""

    def __init__(self, context: Context, unsaved: UnsavedRuns, files_of_tour: Callable[[], Iterator[Path]]) -> None:
        self._context, self._model, self._unsaved = context, context.model, unsaved
        self._files_of_tour = files_of_tour
        self._opened: list[Path] = []

    def note_opened(self, path: Path) -> None:
        """Protect an opened file that no medium names, such as a run file or a generator, from being overwritten."""
        self._opened.append(path.absolute())

    def _refuse_replacing_inputs(self, path: Path, is_a_run: bool = False) -> None:
        """Raise InputError if `path` is one of the input files. Only a run may be saved over a run file."""
        opened = [other for other in self._opened if not (is_a_run and runs.is_run_file(other))]
        refuse_replacing(path, chain(self._model.input_files(), self._files_of_tour(), opened))

    def _ask(self, title: str, what: str, kinds: list[str], then: Callable[[Path], object]) -> None:
        """Open a Save dialog that suggests the name "MEDIUM-`what`", and call `then` with the chosen path."""
        ask_save(self._context.window, title, f"{Path(self._model.experiment.medium.name).stem}-{what}", kinds, then)

    def _write_in_a_thread(
        self, path: Path, write: Callable[[], object], then: Callable[[], object] = lambda: None, is_a_run: bool = False
    ) -> None:
        self._refuse_replacing_inputs(path, is_a_run)

        def done(_: object) -> None:
            then()
            self._context.messages.say(f"Saved {path}")

        self._context.tasks.run(self._context.window, f"writing {path.name}", write, done, writes=True)

    def _write_in_a_job(self, title: str, path: Path, work: Callable[..., object]) -> None:
        self._refuse_replacing_inputs(path)
        self._context.messages.run_job(title, work, path)

    def ask_save_run(self) -> None:
        self._ask("Save the run", "run", [f"Run (*{runs.SUFFIX})"], self.save_run)

    def save_run(self, path: Path) -> None:
        scene = self._context.running_scene()

        def write() -> None:
            runs.save(path, scene)
            preferences.add_recent_file(path)

        self._write_in_a_thread(path, write, lambda: self._unsaved.note_saved(scene), is_a_run=True)

    def ask_export_points(self) -> None:
        self._ask("Export the points and fit", "points", ["CSV (*.csv)", "JSON (*.json)"], self.export_points)

    def export_points(self, path: Path) -> None:
        plot = self._model.view.options_of(FitAnalysis).plot(self._model.inputs())
        self._write_in_a_thread(path, partial(exports.export_points, path, plot))

    def _paths_on_screen(self) -> PathRequest:
        """A request for every hop so far: of the inspected walker within any range, or of all on the first medium."""
        snapshot, inspection = self._model.inputs().snapshot, self._model.inspection
        pane = inspection.walker.pane if inspection else 0
        request = PathRequest(snapshot.experiment, until=snapshot.present_crowds[pane].time, pane=pane)
        if inspection is None:
            return request
        until = request.until if inspection.end is None else min(inspection.end, request.until)
        return replace(request, until=until, only=inspection.walker.number, start=min(inspection.start, until))

    def ask_export_trajectories(self) -> None:
        def chosen(request: PathRequest) -> None:
            self._ask(
                "Export trajectories", "trajectories", _PATH_FILES, lambda path: self.export_trajectories(path, request)
            )

        on_screen = self._paths_on_screen()
        crowd = self._model.inputs().snapshot.present_crowds[on_screen.pane]
        hop_rate = crowd.moves[on_screen.particles].mean() / crowd.time if crowd.time else 2 * len(crowd.origin)
        digits = sum(len(str(coordinate)) for coordinate in crowd.origin)
        PathsDialog(self._context.window, on_screen, float(hop_rate), digits, chosen).open()

    def export_trajectories(self, path: Path, request: PathRequest | None = None) -> None:
        """Write the paths that are asked for, or by default every hop of those on screen."""
        work = partial(path_files.export_trajectories, path, request or self._paths_on_screen())
        self._write_in_a_job("Writing trajectories", path, work)

    def ask_export_walker_list(self) -> None:
        """Ask where to write the statistics of every walker in the Inspect tab's list, and write them."""
        snapshot, pane = self._model.inputs().snapshot, self._context.tabs.inspect.listed_pane
        if not snapshot.surveys:
            raise InputError("the list is still being prepared; try again in a moment")
        question = snapshot.surveys[pane].question

        def export(path: Path) -> None:
            work = partial(path_files.export_statistics, path, snapshot.experiment, pane, question)
            self._write_in_a_job("Writing the list", path, work)

        self._ask("Export the list of walkers", "walkers", ["CSV (*.csv)"], export)

    def ask_export_plot(self) -> None:
        def chosen(choices: FigureChoices) -> None:
            kinds = ["PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"]
            self._ask(
                "Export the plot", self._context.tabs.open_tab.key, kinds, lambda path: self.export_plot(path, choices)
            )

        tab = self._context.visible_tab()
        panels = "both" if len(tab.view.page.charts) == 2 else None
        if isinstance(tab.analysis, FitAnalysis):
            panels = tab.analysis.panels_at_a_desk
        FigureDialog(self._context.window, panels, self._figure, chosen).open()

    def _figure(self, choices: FigureChoices) -> Figure:
        inputs = replace(self._model.inputs(), for_an_audience=choices.shape == "slide")
        figure = self._context.visible_tab().analysis.figure(inputs, choices.panels)
        return figure.with_only(choices.title, choices.notes)

    def export_plot(self, path: Path, choices: FigureChoices) -> None:
        choice("a figure's type", path.suffix.lower(), figures.SUFFIXES)
        work = partial(figures.write_figure, str(path), self._figure(choices), choices.shape, choices.theme)
        self._write_in_a_job("Drawing the plot", path, work)

    def ask_export_scene(self) -> None:
        def sized(size: Size, labels: bool) -> None:
            self._ask("Export the scene", "scene", ["PNG (*.png)"], lambda path: self.export_scene(path, size, labels))

        StillDialog(self._context.window, sized).open()

    def export_scene(self, path: Path, size: Size, labels: bool = True) -> None:
        choice("a picture's type", path.suffix.lower(), (".png",))
        self._write_in_a_thread(path, partial(save_png, path, self._context.picture_of_scene(*size, labels)))

    def ask_record_film(self) -> None:
        def chosen(choices: FilmChoices) -> None:
            kinds = ["MP4 (*.mp4)", "GIF (*.gif)"]
            self._ask("Record a film", "film", kinds, lambda path: self.record_film(path, choices))

        from_the_start = replace(self._model.requested, time=0.0, paused=False)
        seconds, last_time = timing.usual_seconds(from_the_start), from_the_start.experiment.last_time
        FilmDialog(self._context.window, seconds, last_time, chosen).open()

    def record_film(self, path: Path, choices: FilmChoices) -> None:
        """Record a film of the current scene in a job process, replaying the walkers from t = 0."""
        video.check_film(path, choices.size, choices.seconds)
        scene = self._context.running_scene()
        inspection = replace(scene.inspection.live(), start=0.0) if scene.inspection else None
        scene = replace(scene, time=0.0, inspection=inspection, runs=() if choices.afresh else scene.runs)
        scene = replace(scene, held_camera=None, held_block=None)
        if not choices.afresh:
            scene = replace(scene, experiment=replace(scene.experiment, gradual=False))
        finished = self._model.studies.finished_results()
        known = {study: finished[study] for study in studies_of(scene) if study in finished}
        work = partial(record, path, scene, choices.size, choices.seconds, self._model.theme.name, choices.plot)
        self._write_in_a_job("Recording", path, partial(work, known=known, until=choices.until, labels=choices.labels))

    def ask_export_deck(self, slides: Sequence[Slide]) -> None:
        def chosen(choices: DeckChoices) -> None:
            export = partial(self.export_deck, slides=slides, choices=choices)
            ask_save(self._context.window, "Export the tour", "talk", [_DECK_FILES[choices.suffix]], export)

        decks.refuse_known_problems(slides)
        DeckDialog(self._context.window, chosen).open()

    def export_deck(self, path: Path, slides: Sequence[Slide], choices: DeckChoices) -> None:
        """Record a tour as a deck, in a job process. That also makes any scene that has not yet been made."""
        decks.check_deck(path, choices.size, choices.seconds)
        work = partial(record_deck, path, slides, choices.size, choices.seconds, self._model.theme.name)
        self._write_in_a_job("Exporting the tour", path, partial(work, labels=choices.labels))
