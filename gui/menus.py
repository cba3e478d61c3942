"""The menus, and every keyboard shortcut except those of a talk, which are in talk/talk_keys.py."""

from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import get_args

from PySide6.QtGui import (
    QGuiApplication,
)
from PySide6.QtWidgets import (
    QMenu,
)

from sierpinski.engine.analyses.fit import FitAnalysis
from sierpinski.engine.charts.fit import LowerPlot
from sierpinski.engine.measurement.kept import KeptCurve, with_kept
from sierpinski.engine.modes import Mode
from sierpinski.engine.version import VERSION
from sierpinski.gui.actions import clipboard
from sierpinski.gui.actions.context import Context
from sierpinski.gui.actions.opening import Opener
from sierpinski.gui.actions.saving import Saver
from sierpinski.gui.controls.control_bar import ControlBar
from sierpinski.gui.controls.path_bar import PathBar
from sierpinski.gui.controls.scene_actions import SceneActions
from sierpinski.gui.dialogs.walk_on import WalkOnDialog
from sierpinski.gui.system import preferences
from sierpinski.gui.talk.overlay import Cover, Overlay
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.widgets.actions import SEPARATOR, Action, Entries, Submenu

_ZOOM_A_KEY = 1.5
_NEXT_LAYOUT = {"both": "plot", "plot": "scene", "scene": "both"}
_ABOUT = (
    f"Sierpinski {VERSION}, under the MIT licence. It follows C. DeW. Van Siclen, "
    "Percolation properties of the classic Sierpinski carpet and sponge, arXiv:1706.03410."
)


def file_menu(context: Context, opener: Opener, saver: Saver) -> Entries:
    def fill_recent(menu: QMenu) -> None:
        for path in preferences.recent_files():
            menu.addAction(path.replace("&", "&&"), partial(opener.open, Path(path)))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)

    return [
        Action("&Open…", "Ctrl+O", opener.ask_for_any_file),
        Action("Open a &folder of slices…", "", opener.ask_for_folder),
        Submenu("&Recent", fill_recent),
        Action("&Save the run…", "Ctrl+S", saver.ask_save_run),
        SEPARATOR,
        Action("Export the &plot…", "Ctrl+E", saver.ask_export_plot, context.shows_a_plot),
        Action("Export the s&cene…", "Ctrl+Shift+E", saver.ask_export_scene, context.shows_the_scene),
        Action("Export the poi&nts and fit…", "", saver.ask_export_points),
        Action("Export &trajectories…", "", saver.ask_export_trajectories),
        Action("Record a fil&m…", "", saver.ask_record_film),
        SEPARATOR,
        Action("&Quit", "Ctrl+Q", context.window.close),
    ]


def edit_menu(context: Context, edit_generator: Callable[[], object]) -> Entries:
    return [
        Action("Copy the &scene", "Ctrl+C", partial(clipboard.copy_scene, context), context.shows_the_scene),
        Action("Copy the &plot", "Ctrl+Shift+C", partial(clipboard.copy_plot, context), context.shows_a_plot),
        Action("Copy the &fit as text", "", partial(clipboard.copy_fit, context)),
        SEPARATOR,
        Action("Draw a &generator…", "G", edit_generator, lambda: context.model.venue.has_controls),
    ]


def walk_menu(context: Context, controls: ControlBar, path_bar: PathBar) -> Entries:
    model = context.model

    def has_a_rival() -> bool:
        return model.experiment.versus is not None

    def next_mode() -> None:
        modes = get_args(Mode)
        model.set_mode(modes[(modes.index(model.experiment.mode) + 1) % len(modes)])

    return [
        Action("&Play or pause", "Space", lambda: model.play(not model.playing)),
        Action("One &hop", ".", lambda: path_bar.nudge(1)),
        Action("One hop &back", ",", lambda: path_bar.nudge(-1), lambda: model.inspection is not None),
        Action("&Walk on to t = …", "", lambda: WalkOnDialog(context.window, model).open()),
        Action("&Reset", "R", model.reset),
        Action("&Slower", "[", controls.slower),
        Action("&Faster", "]", controls.faster),
        SEPARATOR,
        Action("Follow, release or ense&mble", "M", next_mode),
        Action("S&ide by side", "V", lambda: model.compare_with_free_lattice(not has_a_rival()), is_on=has_a_rival),
    ]


def view_menu(context: Context, actions: SceneActions) -> Entries:
    model, scene = context.model, context.scene_widget

    def show_or_hide_tabs() -> None:
        model.change_view(layout="scene" if context.shows_a_plot() else "both")

    return [
        actions.zoom_to_walkers,
        Action("Zoom &in", "+ =", lambda: scene.zoom(1 / _ZOOM_A_KEY)),
        Action("Zoom &out", "-", lambda: scene.zoom(_ZOOM_A_KEY)),
        actions.zoom_to_hops,
        actions.follow,
        SEPARATOR,
        actions.other_viewpoint,
        actions.next_cutout,
        actions.slices,
        actions.dye,
        actions.build,
        SEPARATOR,
        Action("Dese&lect the walker", "Esc", lambda: model.inspect(None), lambda: model.inspection is not None),
        SEPARATOR,
        Action("Sc&ene, plot or both", "L", lambda: model.change_view(layout=_NEXT_LAYOUT[model.view.layout])),
        Action("Show or hide the &plot", "H", show_or_hide_tabs),
        Action("Dark or light &theme", "T", lambda: model.set_theme(model.theme.opposite)),
    ]


def plot_menu(context: Context) -> Entries:
    model = context.model

    def options() -> FitAnalysis:
        return model.view.options_of(FitAnalysis)

    def show(**changes: object) -> None:
        model.change_options(FitAnalysis, **changes)
        model.change_view(plot="fit", layout=model.view.layout if model.view.shows_a_page else "both")

    def lower_plot(kind: LowerPlot, text: str, key: str = "") -> Action:
        """An action that puts this kind of plot in the lower panel, or if it is there already, the ratio."""

        def is_on() -> bool:
            return options().lower_plot == kind

        def choose() -> None:
            chosen = "ratio" if is_on() else kind
            panel = "both" if options().panel == "upper" else options().panel
            show(slope=chosen == "slope", ripple=chosen == "ripple", panel=panel)

        return Action(text, key, choose, is_on=is_on)

    def panels(panel: str, text: str) -> Action:
        return Action(text, "", lambda: show(panel=panel), is_on=lambda: options().panels_at_a_desk == panel)

    def counts_time() -> bool:
        return model.experiment.settings.clock == "time"

    def keep() -> None:
        show(kept=reduce(with_kept, model.inputs().snapshot.plotted_runs, options().kept))
        context.messages.say("The curve is kept on the plot. Choose another medium or level to compare with it.")

    def forget(curve: KeptCurve) -> None:
        model.change_options(FitAnalysis, kept=tuple(other for other in options().kept if other is not curve))

    def fill_kept(menu: QMenu) -> None:
        for curve in options().kept:
            menu.addAction(curve.title.replace("&", "&&"), partial(forget, curve))
        if menu.isEmpty():
            menu.addAction("No curves are kept").setEnabled(False)

    forget_all = partial(model.change_options, FitAnalysis, kept=(), compare=())
    return [
        panels("both", "&Both panels"),
        panels("upper", "&Upper panel only"),
        panels("lower", "&Lower panel only"),
        SEPARATOR,
        lower_plot("ratio", "Lower panel: ra&tio to free diffusion"),
        lower_plot("slope", "Lower panel: local &slope α(t)", "E"),
        lower_plot("ripple", "Lower panel: &ripple", "W"),
        SEPARATOR,
        Action("&Exact curve", "X", lambda: show(exact=not options().exact), counts_time, lambda: options().exact),
        SEPARATOR,
        Action("&Keep this curve", "K", keep),
        Submenu("&Forget a curve", fill_kept),
        Action("Forget &all curves", "Shift+K", forget_all, lambda: bool(options().kept or options().compare)),
    ]


def talk_menu(presenter: Presenter, saver: Saver, edit_tour: Callable[[], object]) -> Entries:
    def fill_displays(menu: QMenu) -> None:
        displays: dict[str | None, str] = {None: "The projector, if there is one"}
        for screen in QGuiApplication.screens():
            displays[screen.name()] = f"{screen.name()}, {screen.size().width()}×{screen.size().height()}"
        for name, text in displays.items():
            action = menu.addAction(text, partial(presenter.stage.displays.choose, name))
            action.setCheckable(True)
            action.setChecked(name == presenter.stage.displays.chosen)

    view_keys, present_view = "Shift+F5 Ctrl+Shift+Return", partial(presenter.start, tour=False)
    return [
        Action("Present the &tour", "F5 Ctrl+Return", presenter.start, presenter.can_start, in_dialogs_too=True),
        Action("Present this &view", view_keys, present_view, presenter.can_start, in_dialogs_too=True),
        Action("E&nd the talk", "Shift+Esc", presenter.stop, presenter.can_stop),
        Submenu("&Display", fill_displays),
        SEPARATOR,
        Action("&Edit the tour…", "", edit_tour),
        Action("E&xport…", "", lambda: saver.ask_export_deck(presenter.tour.slides)),
        Action("Go back to the &standard tour", "", presenter.tour.use_the_standard),
    ]


def help_menu(context: Context, overlay: Overlay) -> Entries:
    return [
        Action("&Keys", "? F1", lambda: overlay.toggle(Cover.KEYS)),
        Action("&About", "", lambda: context.messages.say(_ABOUT)),
    ]
