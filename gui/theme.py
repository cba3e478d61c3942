"""Colours from resources/themes.toml, in the forms that Qt and GL want."""

from functools import cache
from string import Template

import numpy as np
from PySide6.QtGui import QColor, QFont, QPalette
from PySide6.QtWidgets import QApplication

from sierpinski import resources

THEMES = ("dark", "light")


@cache
def _rgb(names: tuple[str, ...]) -> np.ndarray:
    return np.array([list(bytes.fromhex(name[1:])) for name in names], np.float32) / 255


def font(pixels: float, bold: bool = False) -> QFont:
    result = QFont(QApplication.font())
    result.setPixelSize(max(6, round(pixels)))
    result.setBold(bold)
    return result


class Theme:
    def __init__(self, name: str) -> None:
        self.name, self.dark = name, name == "dark"
        self.hex = resources.table("themes.toml")[name]

    def colour(self, role: str, alpha: float = 1.0) -> QColor:
        colour = QColor(self.hex[role])
        colour.setAlphaF(alpha)
        return colour

    def rgb(self, role: str) -> np.ndarray:
        """(3,) for a colour, or (n, 3) for a list of them."""
        value = self.hex[role]
        return _rgb((value,))[0] if isinstance(value, str) else _rgb(tuple(value))

    def ramp(self, role: str, shares: np.ndarray) -> np.ndarray:
        """Colours (..., 3) for shares from 0 to 1."""
        stops = self.rgb(role)
        at = np.linspace(0, 1, len(stops))
        table = np.stack([np.interp(np.linspace(0, 1, 256), at, channel) for channel in stops.T], axis=1)
        return table.astype(np.float32)[(255 * np.clip(shares, 0, 1)).astype(np.uint8)]

    def apply(self) -> None:
        """To every widget of the application."""
        role, palette = QPalette.ColorRole, QPalette(self.colour("control"), self.colour("background"))
        for name, roles in {
            "text": (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
            "control": (role.Base, role.Button, role.ToolTipBase),
            "panel": (role.AlternateBase,),
            "accent": (role.Highlight, role.Link),
            "on_accent": (role.HighlightedText,),
            "muted": (role.PlaceholderText,),
        }.items():
            for each in roles:
                palette.setColor(each, self.colour(name))
        for each in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(QPalette.ColorGroup.Disabled, each, self.colour("frame"))
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.setPalette(palette)
        app.setStyleSheet(
            Template(resources.text("style.qss")).substitute(self.hex, folder=resources.FOLDER.as_posix())
        )
