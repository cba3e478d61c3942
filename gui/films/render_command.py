"""Turns the options of `sierpinski render` into the work of recording. Qt is imported only when that begins."""

from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from sierpinski.engine.commands.options import opening, slides_for_a_deck
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import decks, video
from sierpinski.engine.modes import DECK_SUFFIXES
from sierpinski.engine.progress import Progress
from sierpinski.engine.simulation.scene import Scene
from sierpinski.gui.films import timing

Recording = Callable[[Progress], None]
_SUFFIXES = (*video.SUFFIXES, *DECK_SUFFIXES)


def check_options(options: Namespace) -> None:
    """Refuse an output that could not be written, and options that contradict each other."""
    if Path(options.out).suffix.lower() not in _SUFFIXES:
        raise InputError(f"the output must end in {', '.join(_SUFFIXES)}, not {Path(options.out).name!r}")
    if options.no_plot and options.layout not in (None, "scene"):
        raise InputError(f"--no-plot is the same as --layout scene, so it cannot go with --layout {options.layout}")
    if not decks.is_a_deck(options.out):
        video.check_film(options.out, options.size, 1.0 if options.seconds is None else options.seconds)
    elif options.until is None:
        decks.check_deck(options.out, options.size, options.seconds)
    else:
        raise InputError("--until is for one film or still; in a deck, --seconds says how long each scene plays")


def _film_seconds(options: Namespace, scene: Scene) -> float:
    """The film's length. Any two of --seconds, --until and --pace settle the third."""
    if options.until is None:
        return timing.usual_seconds(scene) if options.seconds is None else float(options.seconds)
    timing.check_until(scene, options.until)
    if options.pace is None:
        return float(options.seconds or scene.seconds or timing.USUAL_SECONDS)
    if options.seconds is not None:
        raise InputError("--until and --seconds set the pace between them, so give only two of those and --pace")
    return timing.seconds_until(scene, options.until)


def _film(options: Namespace) -> Recording:
    scene, _ = opening(options)
    seconds, theme, plot = _film_seconds(options, scene), options.theme or "dark", not options.no_plot

    def recording(progress: Progress) -> None:
        from sierpinski.gui.films.recorder import record

        size, fps, until, labels = options.size, options.fps, options.until, not options.no_labels
        record(options.out, scene, size, seconds, theme, plot, fps, progress, until=until, labels=labels)

    return recording


def _deck(options: Namespace) -> Recording:
    if options.no_plot:
        options.layout = "scene"
    slides = slides_for_a_deck(options)

    def recording(progress: Progress) -> None:
        from sierpinski.gui.films.deck import record_deck

        theme, labels = options.theme or "dark", not options.no_labels
        record_deck(options.out, slides, options.size, options.seconds, theme, options.fps, labels, progress)

    return recording


def recording_for(options: Namespace) -> Recording:
    """Make the scenes that the options ask for, and return the function that records them."""
    return _deck(options) if decks.is_a_deck(options.out) else _film(options)
