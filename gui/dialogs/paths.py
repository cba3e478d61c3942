"""The dialog that chooses which paths are exported and how they are sampled, and gives the size of the result."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar, cast, get_args

from PySide6.QtWidgets import QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.engine.modes import Mode, Rule
from sierpinski.engine.notation import plain_number
from sierpinski.engine.simulation.path_request import PathRequest
from sierpinski.engine.simulation.scene import MOST_WALKERS
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.system.error_reports import sentence
from sierpinski.gui.widgets.inputs import Choice, NumberField, check_box, spin_box
from sierpinski.gui.widgets.layout import STRETCH, label, row

Name = TypeVar("Name", bound=str)
_SAMPLINGS = {True: "At equal times, every", False: "At each hop"}
_SAMPLING_TIP = "trackpy and napari assume equal times. With a row for each hop, they would measure another clock."
_USUAL_ROWS = 2_000_000  # at most, for the first choice of the time between samples
_BYTES_A_ROW, _BYTES_A_DIGIT = 24, 1  # of CSV, roughly; and for each more digit of an absolute coordinate


def _titled(names: Sequence[Name]) -> dict[Name, str]:
    return {name: name.title() for name in names}


class PathsDialog(Dialog):
    """Asks how to export paths, and passes the request to `then`.

    `on_screen` asks for every hop of the paths that the window shows, which have `hop_rate` hops each in a unit of
    time. `digits` is how many digits the coordinates of their start have in all.
    """

    def __init__(
        self,
        parent: QWidget,
        on_screen: PathRequest,
        hop_rate: float,
        digits: int,
        then: Callable[[PathRequest], object],
    ) -> None:
        super().__init__(parent, "Export trajectories")
        self._on_screen, self._hop_rate, self._digits = on_screen, hop_rate, digits
        experiment, settings = on_screen.experiment, on_screen.experiment.settings
        self.walkers = spin_box("How many walkers. The first are those on screen.", 1, MOST_WALKERS["release"])
        self.walkers.setValue(experiment.walkers)
        self.until = NumberField("The time at which the paths end", self._show_size, on_screen.until, width=100)
        self.sampling = Choice(_SAMPLING_TIP, self._show_size, _SAMPLINGS)
        usual_every = max(1.0, on_screen.every_that_fits(_USUAL_ROWS))
        self.every = NumberField("The time between samples", self._show_size, usual_every)
        tip = "Give the medium's own coordinates, unwrapped, and not displacements from each start"
        self.absolute = check_box("Absolute coordinates", tip, self._show_size)
        self.mode = Choice("Where they start, as in the window", self._show_size, _titled(get_args(Mode)))
        self.rule = Choice("The walk rule", self._show_size, _titled(get_args(Rule)))
        self.mode.pick(experiment.mode)
        self.rule.pick(settings.rule)
        self.seed = NumberField("The same seed gives the same walks", self._show_size, settings.seed)
        self.size_in_words = label(role="muted", wrap=True)
        who = (self.walkers, "walkers") if on_screen.only is None else (f"Walker {on_screen.only}",)
        since = f"from t = {plain_number(on_screen.start)} to" if on_screen.start else "up to t ="
        self.column.addWidget(row(*who, since, self.until, STRETCH))
        self.column.addWidget(row(self.sampling, self.every, STRETCH, self.absolute))
        self.column.addWidget(row("Mode", self.mode, " Rule", self.rule, " Seed", self.seed, STRETCH))
        self.column.addWidget(self.size_in_words)
        self.add_buttons("Choose a file…", lambda: then(self._request()))
        self.walkers.valueChanged.connect(self._show_size)
        self._show_size()

    def _request(self) -> PathRequest:
        experiment, count = self._on_screen.experiment.with_mode(self.mode.value), self.walkers.value()
        settings = replace(experiment.settings, rule=self.rule.value, seed=cast(int, self.seed.value))  # checked there
        if count > MOST_WALKERS[experiment.mode]:  # a release has the same first walkers as Follow
            experiment = replace(experiment, mode="release")
        return replace(
            self._on_screen,
            experiment=replace(experiment, settings=settings, walkers=count),
            until=self.until.value,
            every=self.every.value if self.sampling.value else None,
            absolute=self.absolute.isChecked(),
        )

    def _size(self, request: PathRequest) -> str:
        hops = self._hop_rate * (request.until - request.start)
        rows = len(request.particles) * (len(request.frames) if request.every else round(hops) + 1)
        request.refuse_if_too_long(rows)
        megabytes = rows * (_BYTES_A_ROW + _BYTES_A_DIGIT * self._digits * request.absolute) / 1e6
        about = "" if request.every else "About "
        return f"{about}{rows:,} rows, or roughly {plain_number(max(0.01, megabytes), 2)} MB as CSV."

    def _show_size(self, *_: object) -> None:
        self.every.setEnabled(self.sampling.value)
        try:
            text, is_possible = self._size(self._request()), True
        except InputError as error:
            text, is_possible = sentence(str(error).replace("with --every", "every")), False
        self.size_in_words.setText(rich(text))
        self.confirm.setEnabled(is_possible)
