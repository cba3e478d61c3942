"""The dialog that previews which sites of a picture will conduct, before it becomes the medium."""

import math
import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from sierpinski.engine.charts.chart import rich
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.media import picture_medium
from sierpinski.engine.media.voxels import extent_in_words
from sierpinski.engine.readers.advice import Advice, advice_on
from sierpinski.engine.readers.colours import equally_bright
from sierpinski.engine.readers.contents import Contents, contents_of, share_in_words, value_in_words
from sierpinski.engine.readers.options import READING_KEYS, ReadOptions
from sierpinski.engine.readers.phases import PhaseChoice, has_two_tones, select, what_conducts
from sierpinski.engine.readers.picture import Picture
from sierpinski.engine.readers.reading import Reading, read_picture
from sierpinski.gui.background.tasks import TaskRunner
from sierpinski.gui.dialogs.advice_row import AdviceRow
from sierpinski.gui.dialogs.base import Dialog
from sierpinski.gui.dialogs.read_fields import ReadFields
from sierpinski.gui.state.model import Model
from sierpinski.gui.system.error_reports import sentence
from sierpinski.gui.widgets.inputs import Choice, NumberField, check_box, signals_blocked, slider
from sierpinski.gui.widgets.layout import STRETCH, label, row

_VIEW_PIXELS = 300
_LEVEL_NOTCHES = 255
_LIGHT, _RANGE = "light", "range"
_FIELD_OF_FLAG = {"shape": "Shape", "dtype": "Type", "dataset": "Dataset", "crop": "Crop", "fastest": "Fastest"}


class Loaded(NamedTuple):
    """A picture that has been read, with the options used and a summary of its values."""

    options: ReadOptions
    reading: Reading
    contents: Contents


def load(path: Path, options: ReadOptions) -> Loaded | InputError:
    """Read a picture, in a background thread. An InputError is returned, since the dialog may be able to fix it."""
    try:
        reading = read_picture(path, options)
    except InputError as error:
        return error
    return Loaded(options, reading, contents_of(reading.picture))


def _advice_on(loaded: Loaded, choice: PhaseChoice, boundary: str) -> Advice | None:
    """Suggest a correction if the picture seems misread.

    It runs in a background thread, and examines the whole picture, whereas the preview shows one slice.
    """
    picture = loaded.reading.picture
    return advice_on(picture, select(picture, loaded.contents, choice), loaded.options, mirror=boundary == "mirror")


def needs_the_dialog(error: InputError) -> bool:
    return error.key in READING_KEYS


def _naming_fields(text: str) -> str:
    """Replace the command-line flags in a message with the names of this dialog's fields."""
    return re.sub(r"(?<= )--(\w+)", lambda flag: f"“{_FIELD_OF_FLAG.get(flag[1], 'Conducts')}”", text)


def _ways_to_choose(picture: Picture, contents: Contents) -> dict[PhaseChoice | str, str]:
    ways: dict[PhaseChoice | str, str] = {}
    if has_two_tones(contents) and not equally_bright(picture.colours):
        ways[_LIGHT] = "The light phase"
    if contents.indices:
        for index, share in contents.indices.items():
            colour = picture.palette[int(index)]
            ways[PhaseChoice(label=(index,))] = f"Label {index}, #{colour:06x} ({share_in_words(share)})"
    else:
        for value, share in (contents.values or {}).items():
            ways[PhaseChoice(phase=(value,))] = f"The value {value_in_words(value)} ({share_in_words(share)})"
    ways[_RANGE] = "A range of values"
    return ways


class PictureDialog(Dialog):
    """Previews a picture, and lets the user choose how it is read and which phase conducts.

    It reads the file again, in the background, whenever a field changes how it is read. A change of field `_outdate`s
    the preview, and once the typing stops `_read_again` starts a read. When that ends, `_was_read` shows it, unless the
    fields have changed once more.
    """

    def __init__(
        self, parent: QWidget, model: Model, tasks: TaskRunner, path: Path, first: Loaded | InputError
    ) -> None:
        super().__init__(parent, "What conducts?")
        self._model, self._tasks, self._path = model, tasks, path
        self._loaded: Loaded | None = None  # None while the preview is out of date with the fields
        self._is_reading = False
        self.fields, self.about, self.verdict = ReadFields(), label(role="muted", wrap=True), label(wrap=True)
        self.fields.edited.connect(self._outdate)
        self.fields.settled.connect(self._read_again)
        self.phase: Choice[PhaseChoice | str] = Choice("Which sites conduct", self._choice_changed)
        self.low = NumberField("The lowest value that conducts", self._choice_changed)
        self.high = NumberField("The highest value that conducts", self._choice_changed)
        self.level = slider("The lowest value that conducts", _LEVEL_NOTCHES, self._slide)
        self.invert = check_box("Invert", "Swap what conducts and what does not", self._choice_changed)
        boundaries = {"mirror": "Mirrored", "periodic": "Repeated"}
        self.boundary = Choice("How the picture is continued past its edges", self._choice_changed, boundaries)
        self.slice = slider("Which slice is shown", 0, self._preview)
        self.views = [QLabel(alignment=Qt.AlignmentFlag.AlignCenter) for _ in range(2)]
        for view in self.views:
            view.setObjectName("preview")
            view.setFixedSize(_VIEW_PIXELS, _VIEW_PIXELS)
        self._slice_row = row("Slice", self.slice)
        self._phase_row = row("Conducts", self.phase, self.invert, STRETCH, "Edges", self.boundary)
        self._range_row = row("From", self.low, self.level, "to", self.high)
        for part in (self.about, self.fields, row(*self.views), self._slice_row, self._phase_row, self._range_row):
            self.column.addWidget(part)
        self.advice = AdviceRow(tasks, self._take_advice)
        self.column.addWidget(self.verdict)
        self.column.addWidget(self.advice)
        self.add_buttons("Walk on it", self._make_medium)
        self.column.setSizeConstraint(self.column.SizeConstraint.SetFixedSize)
        self._show_outcome(first)

    # Reading

    def _outdate(self) -> None:
        self._loaded = None
        self.confirm.setEnabled(False)
        self._phase_row.setEnabled(False)
        self.advice.withdraw()

    def _read_again(self) -> None:
        if self._is_reading:  # one read at a time: `_was_read` starts another if the fields have changed
            return
        try:
            options = self.fields.options()
        except InputError as error:
            self._show_error(error)
            return
        self._is_reading = True
        self.verdict.setText("Reading…")
        doing = f"reading {self._path.name}"
        self._tasks.run(self, doing, partial(load, self._path, options), partial(self._was_read, options))

    def _was_read(self, options: ReadOptions, outcome: Loaded | InputError) -> None:
        self._is_reading = False
        try:
            is_current = self.fields.options() == options
        except InputError:
            is_current = False
        if is_current:
            self._show_outcome(outcome)
        else:
            self._read_again()

    def _show_outcome(self, outcome: Loaded | InputError) -> None:
        if isinstance(outcome, InputError):
            self._show_error(outcome)
        else:
            self._show_loaded(outcome)

    def _show_error(self, error: InputError) -> None:
        self._outdate()
        self.fields.ask_for(error)
        self.about.setText(rich(_naming_fields(f"{error}.")))
        self.verdict.clear()
        for view in self.views:
            view.setText("No preview yet")
        self._slice_row.hide()
        self._range_row.hide()

    def _show_loaded(self, loaded: Loaded) -> None:
        picture, contents = loaded.reading.picture, loaded.contents
        self._loaded = loaded
        self.fields.show_reading(loaded.reading)
        summary = f"{self._path.name}: {extent_in_words(picture.values.shape)} sites, with {contents}."
        self.about.setText(rich(" ".join([summary, *map(_naming_fields, picture.notes)])))
        ways = _ways_to_choose(picture, contents)
        chosen = self.phase.value if self.phase.options else None
        self.phase.offer(ways, chosen if chosen in ways and len(self.phase.options) > 1 else next(iter(ways)))
        self._phase_row.setEnabled(True)
        if not contents.low <= self.low.value < self.high.value:
            self.low.set_value((contents.low + contents.high) / 2)
            self.high.set_value(contents.high)
        slices = len(picture.values) if picture.values.ndim == 3 else 1
        self._slice_row.setVisible(slices > 1)
        with signals_blocked(self.slice, self.level):
            self.slice.setMaximum(slices - 1)
            self.slice.setValue(slices // 2)
            self.level.setValue(_LEVEL_NOTCHES // 2)
        self._choice_changed()

    # Choosing what conducts

    def choice(self) -> PhaseChoice:
        way, invert = self.phase.value, self.invert.isChecked()
        if way == _RANGE:
            return PhaseChoice.checked(threshold=(self.low.value, self.high.value), invert=invert)
        if isinstance(way, PhaseChoice):
            return PhaseChoice(way.phase, way.label, invert=invert)
        return PhaseChoice(invert=invert)

    def _slide(self, notch: int) -> None:
        if self._loaded:
            contents = self._loaded.contents
            self.low.set_value(contents.low + (contents.high - contents.low) * notch / _LEVEL_NOTCHES)
            self._choice_changed()

    def _choice_changed(self, _: object = None) -> None:
        self._preview()
        if self._loaded and self.confirm.isEnabled():
            self.advice.seek(partial(_advice_on, self._loaded, self.choice(), self.boundary.value))
        else:
            self.advice.withdraw()

    def _take_advice(self, advice: Advice) -> None:
        if advice.swap_phases:
            self.invert.toggle()
        if advice.crop or advice.fastest:
            self.fields.take(advice)
        else:
            self._choice_changed()

    def _paint(self, view: QLabel, rgb: np.ndarray) -> None:
        """Show an image in one of the two previews. `rgb` is (height, width, 3), from 0 to 1."""
        pixels = np.ascontiguousarray(255 * rgb, np.uint8)
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], pixels.strides[0], QImage.Format.Format_RGB888)
        view.setPixmap(QPixmap.fromImage(image.scaled(_VIEW_PIXELS, _VIEW_PIXELS, Qt.AspectRatioMode.KeepAspectRatio)))

    def _shown_part(self, picture: Picture) -> Picture:
        """The chosen slice, downsampled to the size of the preview."""
        plane = picture.values.shape[-2:]
        stride = math.ceil(max(plane) / _VIEW_PIXELS)
        index = (self.slice.value(),) if picture.values.ndim == 3 else ()
        return picture.rearranged(lambda array: array[index][::stride, ::stride])

    def _preview(self, _: object = None) -> None:
        if self._loaded is None:
            return
        self._range_row.setVisible(self.phase.value == _RANGE)
        shown, contents = self._shown_part(self._loaded.reading.picture), self._loaded.contents
        values = np.nan_to_num(shown.values.astype(float), nan=contents.low, posinf=contents.low, neginf=contents.low)
        grey = (values - contents.low) / (contents.high - contents.low or 1)
        self._paint(self.views[0], np.dstack([1 - grey if shown.high_is_dark else grey] * 3))
        try:
            cells = select(shown, contents, self.choice())
            what = what_conducts(shown, contents, self.choice(), cells)
            verdict = f"Conducting: {what}. That is {cells.mean():.1%} of this view, in colour on the right."
            self.confirm.setEnabled(True)
        except InputError as error:
            cells, verdict = np.zeros(shown.values.shape, bool), sentence(_naming_fields(str(error)))
            self.confirm.setEnabled(False)
        self.verdict.setText(rich(verdict))
        self._paint(
            self.views[1],
            np.where(cells[..., None], self._model.theme.rgb("accent"), self._model.theme.rgb("preview_hole")),
        )

    def _make_medium(self) -> None:
        assert self._loaded  # or the button is disabled
        options, reading, contents = self._loaded
        make = partial(
            picture_medium, self._path, reading.picture, contents, options, self.choice(), self.boundary.value
        )
        self._model.wait_for(self._tasks.run(self._model, "making the medium", make, self._model.set_medium))
