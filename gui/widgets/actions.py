"""Actions, each with its effect, keys and enabling condition. Menus, buttons and the list of keys derive from them."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QPushButton

from sierpinski.gui.system.error_reports import errors_reported
from sierpinski.gui.widgets.inputs import button

SEPARATOR = None


class Action(NamedTuple):
    """One thing that the user can do.

    Attributes:
        text: Its name, with & before its mnemonic.
        keys: Its shortcuts, with spaces between them.
        act: The function that carries it out. An InputError is shown as a message.
        applies: Whether it can be done now. If not, its menu entry is grey, its button is hidden and its keys are idle.
        is_on: For a switch, whether it is on.
        tip: A sentence for its button's tool tip.
        in_dialogs_too: Whether its keys work while a dialog has the focus.
    """

    text: str
    keys: str
    act: Callable[[], object]
    applies: Callable[[], bool] = lambda: True
    is_on: Callable[[], bool] | None = None
    tip: str = ""
    in_dialogs_too: bool = False

    @property
    def name(self) -> str:
        """The action's text, with no mnemonic or ellipsis."""
        return self.text.replace("&", "").removesuffix("…")

    def trigger(self) -> None:
        with errors_reported(f"doing “{self.name}”"):
            self.act()

    def make_button(self) -> QPushButton:
        """Create a button that triggers this action. `update_button` keeps its state in step."""
        tip = f"{self.tip} ({self.keys.split()[0]})" if self.keys else self.tip
        return button(self.name, tip, self.trigger, checkable=self.is_on is not None)

    def update_button(self, its_button: QPushButton) -> None:
        its_button.setVisible(self.applies())
        its_button.setChecked(bool(self.is_on and self.is_on()))


class Submenu(NamedTuple):
    """A submenu whose entries are rebuilt each time that it opens."""

    text: str
    fill: Callable[[QMenu], object]  # called each time that it opens, once it has been emptied


Entries = Sequence[Action | Submenu | None]


def _add_submenu(menu: QMenu, entry: Submenu) -> None:
    submenu = menu.addMenu(entry.text)

    def refill() -> None:
        submenu.clear()
        entry.fill(submenu)

    submenu.aboutToShow.connect(refill)


class ActionSet:
    """All of a window's actions. Where several that apply have the same key, the one that was added first gets it."""

    def __init__(self, window: QMainWindow) -> None:
        self.groups: dict[str, list[Action]] = {}  # by the heading that they have in the list of keys
        self._window = window
        self._in_qt: list[tuple[Action, QAction]] = []

    def add(self, heading: str, action: Action) -> QAction:
        """Give an action its keys. They belong to the window, so they work while the menu bar is hidden."""
        in_qt = QAction(action.text, self._window, checkable=action.is_on is not None)
        in_qt.triggered.connect(action.trigger)
        if action.in_dialogs_too:
            in_qt.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        self._window.addAction(in_qt)
        self._in_qt.append((action, in_qt))
        self.groups.setdefault(heading, []).append(action)
        return in_qt

    def add_menus(self, menus: Mapping[str, Entries]) -> None:
        for title, entries in menus.items():
            menu = self._window.menuBar().addMenu(title)
            for entry in entries:
                if isinstance(entry, Action):
                    menu.addAction(self.add(title.replace("&", ""), entry))
                elif isinstance(entry, Submenu):
                    _add_submenu(menu, entry)
                else:
                    menu.addSeparator()

    def update(self) -> None:
        """Ask each action again whether it applies, and whether it is on."""
        taken: set[str] = set()
        for action, in_qt in self._in_qt:
            applies, keys = action.applies(), [key for key in action.keys.split() if key not in taken]
            if applies:
                taken.update(keys)
            if in_qt.data() != keys:
                in_qt.setData(keys)
                in_qt.setShortcuts([QKeySequence(key) for key in keys])
            in_qt.setEnabled(applies)
            if action.is_on:
                in_qt.setChecked(action.is_on())
