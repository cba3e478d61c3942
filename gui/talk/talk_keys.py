"""The keys of a talk: turning pages, typing a scene's number, and moving about the overview."""

import string
from functools import partial

from PySide6.QtCore import QObject, QTimer

from sierpinski.gui.state.model import Model
from sierpinski.gui.talk.overlay import DURING_A_TALK
from sierpinski.gui.talk.presenter import Presenter
from sierpinski.gui.widgets.actions import Action, ActionSet

_TYPED_FOR_MS = 4000  # after which a stray digit is forgotten
_MOST_DIGITS = 3


class TalkKeys(QObject):
    """Turns the keys of a talk into calls of the presenter."""

    def __init__(self, presenter: Presenter, model: Model) -> None:
        super().__init__(presenter)
        self._presenter, self._model = presenter, model
        self._forget = QTimer(self, singleShot=True, interval=_TYPED_FOR_MS)
        self._forget.timeout.connect(lambda: presenter.show_typed(""))

    def add_to(self, actions: ActionSet) -> None:
        """Register the keys. They apply only during a talk, and then take precedence over any that are added later."""
        presenter, overview = self._presenter, self._presenter.overview

        def is_on() -> bool:
            return presenter.is_on

        unlisted = [
            Action("Forget the number", "Esc Backspace", lambda: presenter.show_typed(""), self._is_typing),
            Action("Go to the number", "Return Enter", self._go_to_the_number, self._is_typing),
            *(Action(digit, digit, partial(self._type, digit), is_on) for digit in string.digits),
            Action("Close the overview", "Esc", overview.dismiss, overview.is_open),
            Action("Show the marked scene", "Return Enter", overview.choose, overview.is_open),
            Action("Mark the next scene", "PgDown Right", lambda: overview.move_mark(1), overview.is_open),
            Action("Mark the previous scene", "PgUp Left", lambda: overview.move_mark(-1), overview.is_open),
            Action("Mark the scene below", "Down", lambda: overview.move_mark(overview.columns), overview.is_open),
            Action("Mark the scene above", "Up", lambda: overview.move_mark(-overview.columns), overview.is_open),
        ]
        listed = [
            Action("Next scene", "PgDown Right Down Return N", lambda: presenter.turn_page(1), is_on),
            Action("Previous, or leave a backup", "PgUp Left Up Backspace P", lambda: presenter.turn_page(-1), is_on),
            Action("First scene", "Home", lambda: presenter.go_to_an_end(-1), is_on),
            Action("Last scene", "End", lambda: presenter.go_to_an_end(1), is_on),
            Action("Overview, with backups", "O", presenter.toggle_overview, is_on),
            Action("Start the scene again", "R", presenter.restart, is_on),
            Action("Blank the screen", "B", presenter.toggle_blank, is_on),
            # Many clickers send a full stop from their blank-screen button. While paused, that key makes one hop.
            Action("Blank (while playing)", ".", presenter.toggle_blank, lambda: is_on() and self._model.playing),
            Action("Swap the displays", "S", presenter.stage.displays.swap, is_on),
            Action("Step out, keeping the place", "Esc", presenter.step_out, is_on),
        ]
        for heading, group in (("", unlisted), (DURING_A_TALK, listed)):
            for action in group:
                actions.add(heading, action)

    def _is_typing(self) -> bool:
        return self._presenter.is_on and bool(self._presenter.typed)

    def _type(self, digit: str) -> None:
        self._presenter.show_typed((self._presenter.typed + digit)[-_MOST_DIGITS:])
        self._forget.start()

    def _go_to_the_number(self) -> None:
        number = int(self._presenter.typed)
        self._presenter.show_typed("")
        self._presenter.jump_to(number - 1)
