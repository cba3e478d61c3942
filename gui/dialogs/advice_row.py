"""The picture dialog's suggestion for a file that seems misread, with a button that applies it."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.readers.advice import Advice
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.widgets.inputs import button
from sierpinski.gui.widgets.layout import label

Search = Callable[[], Advice | None]


def _verb(advice: Advice) -> str:
    if advice.fastest:
        return "Use the other order"
    if advice.crop:
        return "Crop and invert" if advice.swap_phases else "Crop it off"
    return "Invert"


class AdviceRow(QWidget):
    """A row that shows a suggested correction and a button to apply it.

    It is hidden while there is no advice. Advice is computed in the background, one search at a time.
    """

    def __init__(self, tasks: TaskRunner, take: Callable[[Advice], object]) -> None:
        super().__init__()
        self._tasks = tasks
        self._advice: Advice | None = None
        self._wanted: Search | None = None
        self._is_searching = False
        self.finding = label(role="warning", wrap=True)
        self.button = button(
            "", "Apply this suggestion to the fields above", lambda: self._advice and take(self._advice)
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.finding, 1)
        layout.addWidget(self.button)
        self.hide()

    def withdraw(self) -> None:
        """Hide the advice, and ignore the result of any search that is still running."""
        self._wanted = self._advice = None
        self.hide()

    def seek(self, search: Search) -> None:
        """Run `search` in the background, and show the advice that it finds in place of any earlier advice."""
        self.withdraw()
        self._wanted = search
        self._start()

    def _start(self) -> None:
        if (search := self._wanted) and not self._is_searching:
            self._is_searching = True
            self._tasks.run(self, "looking over the picture", search, lambda advice: self._found(search, advice))

    def _found(self, search: Search, advice: Advice | None) -> None:
        self._is_searching = False
        if search is not self._wanted:
            self._start()
        elif advice:
            self._advice = advice
            self.finding.setText(rich(f"{advice.finding}."))
            self.button.setText(_verb(advice))
            self.show()
