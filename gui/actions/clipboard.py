"""Copying to the clipboard."""

from PySide6.QtGui import (
    QGuiApplication,
)

from sierpinski.engine.errors import InputError
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.measurement.run import Run
from sierpinski.gui.actions.context import Context

_MAGNIFICATION = 2.0  # a copied scene's size, as a multiple of its size on screen
_LONGEST_SIDE_PIXELS = 3000


def copy_scene(context: Context) -> None:
    on_screen = context.scene_widget.size()
    size = on_screen * min(_MAGNIFICATION, _LONGEST_SIDE_PIXELS / max(on_screen.width(), on_screen.height()))
    QGuiApplication.clipboard().setImage(context.picture_of_scene(size.width(), size.height()))
    context.messages.say("Copied the scene to the clipboard.")


def copy_plot(context: Context) -> None:
    QGuiApplication.clipboard().setImage(context.visible_tab().grab().toImage())
    context.messages.say("Copied the plot to the clipboard.")


def _fit_in_words(run: Run) -> str:
    """A run's fitted result and settings as one line of text, or "" while there is too little data."""
    curve, settings = KeptCurve.of(run), run.settings
    if not curve.result:
        return ""
    result = f"{curve.result}, D0 = {curve.quotable.D0}" if curve.quotable else curve.result
    start, end = run.window
    how = f"{curve.walks:,} walks, {start:.10g} ≤ t ≤ {end:.10g}, {settings.rule} rule, seed {settings.seed}"
    return f"{curve.title}: {result} ({how}) {curve.warning or curve.lattice_note}".strip()


def copy_fit(context: Context) -> None:
    lines = list(filter(None, map(_fit_in_words, context.model.inputs().snapshot.plotted_runs)))
    if not lines:
        raise InputError("there is no fit to copy yet")
    QGuiApplication.clipboard().setText("\n".join(lines))
    context.messages.say("Copied the fit to the clipboard.")
