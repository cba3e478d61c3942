"""The menus, and with them every shortcut."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu

import sierpinski
from sierpinski.gui import faults, memory

if TYPE_CHECKING:
    from sierpinski.gui.window import Window

_ABOUT = (
    f"Sierpinski {sierpinski.__version__}, under the MIT licence. It follows C. DeW. Van Siclen, "
    "Percolation properties of the classic Sierpinski carpet and sponge, arXiv:1706.03410."
)


def _guarded(name: str, act: Callable[[], Any]) -> Callable[[], None]:
    def run() -> None:
        with faults.reported(f"doing “{name}”"):
            act()

    return run


def _fill_recent(menu: QMenu, window: "Window") -> None:
    menu.clear()
    for path in memory.recent_files():
        menu.addAction(path.replace("&", "&&"), partial(window.documents.open, Path(path)))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _fill_displays(menu: QMenu, window: "Window") -> None:
    menu.clear()
    screens = [f"{s.name()}, {s.size().width()}×{s.size().height()}" for s in QGuiApplication.screens()]
    for number, name in enumerate(["The projector, if there is one", *screens]):
        action = menu.addAction(name, partial(setattr, window.presenter, "screen_number", number or None))
        action.setCheckable(True)
        action.setChecked(number == (window.presenter.screen_number or 0))


def build_menus(window: "Window") -> None:
    model, files, controls, presenter = window.model, window.documents, window.controls, window.presenter
    inspector, notch = window.tabs.panels["inspect"], controls.pace

    def hop_or_blank() -> None:
        """Many clickers send a full stop from their blank-screen button."""
        presenter.blank() if presenter.active and model.playing else inspector.nudge(1)

    menus: dict[str, list[Any]] = {
        "&File": [
            ("&Open…", "Ctrl+O", files.ask_open),
            ("Open a &folder of slices…", "", files.ask_open_folder),
            ("&Recent", _fill_recent),
            ("&Save the run…", "Ctrl+S", files.ask_save),
            None,
            ("Export the &plot…", "Ctrl+E", files.ask_export_plot),
            ("Export the s&cene…", "Ctrl+Shift+E", files.ask_export_scene),
            ("Export the poi&nts and fit…", "", files.ask_export_points),
            ("Export &trajectories…", "", files.ask_export_trajectories),
            ("Record a fil&m…", "", files.ask_record),
            None,
            ("&Quit", "Ctrl+Q", window.close),
        ],
        "&Edit": [
            ("Copy the &scene", "Ctrl+C", files.copy_scene),
            ("Copy the &plot", "Ctrl+Shift+C", files.copy_plot),
            ("Copy the &fit as text", "", files.copy_numbers),
            None,
            ("Draw a &generator…", "G", window.edit_generator),
        ],
        "&Walk": [
            ("&Play or pause", "Space", lambda: model.play(not model.playing)),
            ("One &hop", ".", hop_or_blank),
            ("One hop &back", ",", lambda: inspector.nudge(-1)),
            ("&Reset", "R", model.reset),
            ("&Slower", "[", lambda: notch.setValue(notch.value() - 3)),
            ("&Faster", "]", lambda: notch.setValue(notch.value() + 3)),
            None,
            (
                "F&ollow or release",
                "M",
                lambda: controls.watch("release" if model.experiment.mode == "follow" else "follow"),
            ),
            ("S&ide by side", "V", lambda: controls.compare(model.experiment.versus is None)),
        ],
        "&View": [
            ("&Zoom to walkers", "F", window.scene.fit_walkers),
            ("Zoom &in", "+ =", lambda: window.scene.zoom(1 / 1.5)),
            ("Zoom &out", "-", lambda: window.scene.zoom(1.5)),
            ("&Cut away", "C", lambda: model.look(cutaway=not model.view.cutaway)),
            ("&Let go of the walker", "Esc", window.escape),
            None,
            ("Show or hide the &plot", "H", lambda: model.look(plot="fit" if model.view.plot == "none" else "none")),
            ("Dark or light &theme", "T", lambda: model.set_theme("light" if model.theme.dark else "dark")),
        ],
        "&Talk": [
            ("Present the &tour", "F5", presenter.start),
            ("Present this &view", "Shift+F5", lambda: presenter.start(tour=False)),
            ("&Display", _fill_displays),
            None,
            ("&Edit the tour…", "", window.edit_tour),
        ],
        "&Help": [
            ("&Keys", "? F1", lambda: window.curtain.draw("keys")),
            ("&About", "", lambda: window.banner.say(_ABOUT)),
        ],
    }
    for title, entries in menus.items():
        menu = window.menuBar().addMenu(title)
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif len(entry) == 2:
                submenu = menu.addMenu(entry[0])
                submenu.aboutToShow.connect(partial(entry[1], submenu, window))
            else:
                text, keys, act = entry
                action = QAction(text, window)
                action.setShortcuts([QKeySequence(key) for key in keys.split()])
                action.triggered.connect(_guarded(text.replace("&", ""), act))
                if keys.endswith("F5"):  # from the tour editor too
                    action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
                menu.addAction(action)
                window.addAction(action)  # so that it works while the menu bar is hidden
