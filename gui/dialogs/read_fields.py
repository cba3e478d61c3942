"""The picture dialog's fields for how a file is read: which array, its shape, type and order, and a crop."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QLineEdit, QVBoxLayout, QWidget

from sierpinski.engine.errors import InputError
from sierpinski.engine.readers.advice import Advice
from sierpinski.engine.readers.options import DTYPES, ReadOptions, SeveralDatasets, box_in_words, dtype_name, whole_box
from sierpinski.engine.readers.order import fastest_axis
from sierpinski.engine.readers.reading import Reading
from sierpinski.gui.widgets.inputs import Choice, set_tip
from sierpinski.gui.widgets.layout import STRETCH, row

_TYPING_PAUSE_MS = 600
_DATASET_CHARACTERS = 30


def _types() -> dict[str | None, str]:
    types: dict[str | None, str] = {None: "Automatic"}
    types |= {name: name for name in DTYPES}
    return types | {f"{name}be": f"{name}, big-endian" for name in DTYPES if not name.endswith("int8")}


class ReadFields(QWidget):
    """The fields that control how a picture file is read. All but the crop are hidden until the file needs them."""

    edited = Signal()  # what is previewed is out of date
    settled = Signal()  # the user has stopped typing

    def __init__(self) -> None:
        super().__init__()
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(self.settled)
        self.dataset: Choice[str] = Choice("Which of the file's arrays or stacks to read", self._chosen)
        self.dataset.set_width_in_characters(_DATASET_CHARACTERS)
        self.dtype = Choice("The data type of each site's value", self._chosen, _types())
        self.shape = self._text_field("X,Y,Z", "The number of sites along x, y and z")
        orders = {None: "x", "z": "z"}
        self.fastest: Choice[str | None] = Choice(
            "The axis whose index varies fastest in the file", self._chosen, orders
        )
        self.crop = self._text_field(
            "X0:X1,Y0:Y1,Z0:Z1", "Read only this region. Indices start at 0, and each end is excluded."
        )
        self._dataset_row = row("Dataset", self.dataset, STRETCH)
        self._shape_row, self._dtype_row = row("Shape", self.shape), row("Type", self.dtype)
        self._fastest_row = row("Fastest", self.fastest)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._dataset_row)
        column.addWidget(row(self._shape_row, self._dtype_row, self._fastest_row, row("Crop", self.crop)))
        for part in (self._dataset_row, self._shape_row, self._dtype_row, self._fastest_row):
            part.hide()

    def _text_field(self, example: str, tip: str) -> QLineEdit:
        field = QLineEdit(placeholderText=example)
        set_tip(field, tip)
        field.textEdited.connect(self._typed)
        field.editingFinished.connect(self._finished_typing)
        return field

    def _typed(self) -> None:
        self.edited.emit()
        self._pause.start()

    def _finished_typing(self) -> None:
        if self._pause.isActive():
            self._pause.stop()
            self.settled.emit()

    def _chosen(self, _: object) -> None:
        self.edited.emit()
        self.settled.emit()

    def options(self) -> ReadOptions:
        """The read options that the fields specify. Raises InputError if a field is invalid."""
        dataset = self.dataset.value if self.dataset.currentIndex() >= 0 else None
        shape, crop = (field.text().strip() or None for field in (self.shape, self.crop))
        return ReadOptions.checked(shape, self.dtype.value, dataset, crop, self.fastest.value)

    def take(self, advice: Advice) -> None:
        """Fill in the axis order or the crop that `advice` suggests, as if the user had entered it."""
        if advice.fastest:
            self.fastest.pick("z" if advice.fastest == "z" else None)
        if advice.crop:
            self.crop.setText(advice.crop)
        self._chosen(advice)

    def _offer_datasets(self, names: tuple[str, ...], chosen: str | None) -> None:
        if len(names) > 1:
            self.dataset.offer({name: name for name in names}, chosen)
            self._dataset_row.show()

    def show_reading(self, reading: Reading) -> None:
        """Show the fields that apply to the file, with the detected values as grey placeholder text."""
        self._offer_datasets(reading.datasets, reading.dataset)
        self.shape.setPlaceholderText(",".join(map(str, reversed(reading.whole_shape))))
        self.crop.setPlaceholderText(box_in_words(whole_box(reading.whole_shape)))
        self._shape_row.setVisible(reading.takes_shape or bool(self.shape.text()))
        self._dtype_row.setVisible(reading.dtype is not None)
        self._fastest_row.setVisible(reading.takes_order)
        self.fastest.setItemText(1, fastest_axis("z", len(reading.whole_shape)))
        if reading.dtype is not None and self.dtype.value is None:
            self.dtype.setItemText(0, f"Automatic ({dtype_name(reading.dtype)})")

    def ask_for(self, error: InputError) -> None:
        """Reveal the fields with which the user can fix `error`."""
        if isinstance(error, SeveralDatasets):
            self._offer_datasets(error.names, None)
        elif error.key in ("shape", "dtype"):
            self._shape_row.show()
            self._dtype_row.show()
        elif error.key == "fastest":
            self._fastest_row.show()
