"""Colours from resources/themes.toml, in the forms that Qt and GL want."""

from functools import cache
from string import Template

import numpy as np
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from sierpinski import resources
from sierpinski.engine.charts.colours import theme_entries

THEMES = ("dark", "light")
_SMALLEST_FONT_PIXELS = 6
_RAMP_STEPS = 256
_Role = QPalette.ColorRole
_PALETTE = {
    "text": (_Role.WindowText, _Role.Text, _Role.ButtonText, _Role.ToolTipText),
    "control": (_Role.Base, _Role.Button, _Role.ToolTipBase),
    "panel": (_Role.AlternateBase,),
    "accent": (_Role.Highlight, _Role.Link),
    "on_accent": (_Role.HighlightedText,),
    "muted": (_Role.PlaceholderText,),
}


@cache
def _rgb(colours: tuple[str, ...]) -> np.ndarray:
    return np.array([list(bytes.fromhex(colour.removeprefix("#"))) for colour in colours], np.float32) / 255


def font(pixels: float, bold: bool = False) -> QFont:
    result = QFont(QApplication.font())
    result.setPixelSize(max(_SMALLEST_FONT_PIXELS, round(pixels)))
    result.setBold(bold)
    return result


class Theme:
    """A named colour scheme from themes.toml. Its methods take a role, which is a key of that file."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._entries = theme_entries(name)

    @property
    def opposite(self) -> str:
        """The other theme's name."""
        return next(name for name in THEMES if name != self.name)

    def hex(self, role: str) -> str:
        return str(self._entries[role])

    def number(self, role: str) -> float:
        return float(self._entries[role])

    def colour(self, role: str, alpha: float = 1.0) -> QColor:
        colour = QColor(self.hex(role))
        colour.setAlphaF(alpha)
        return colour

    def colours(self, role: str) -> list[QColor]:
        """The QColors of a role that holds a list of colours."""
        return [QColor(colour) for colour in self._entries[role]]

    def rgb(self, role: str) -> np.ndarray:
        """A role's RGB values from 0 to 1: (3,) for one colour, or (n, 3) for a list of them."""
        value = self._entries[role]
        return _rgb((value,))[0] if isinstance(value, str) else _rgb(tuple(value))

    def ramp(self, role: str, shares: np.ndarray) -> np.ndarray:
        """Map values from 0 to 1 to RGB colours (..., 3), by interpolating the role's list of colours."""
        stops = self.rgb(role)
        places, steps = np.linspace(0, 1, len(stops)), np.linspace(0, 1, _RAMP_STEPS)
        table = np.stack([np.interp(steps, places, channel) for channel in stops.T], axis=1).astype(np.float32)
        return table[((_RAMP_STEPS - 1) * np.clip(shares, 0, 1)).astype(np.uint8)]

    def apply(self) -> None:
        """Apply this theme's palette and style sheet to every widget of the application."""
        palette = QPalette(self.colour("control"), self.colour("background"))
        for role, qt_roles in _PALETTE.items():
            for qt_role in qt_roles:
                palette.setColor(qt_role, self.colour(role))
        for qt_role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, qt_role, self.colour("frame"))
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.setPalette(palette)
        style_sheet = Template(resources.text("style.qss"))
        app.setStyleSheet(style_sheet.substitute(self._entries, folder=resources.FOLDER.as_posix()))
