"""What goes into a deck of slides and in what order, and the checks that are made before any of it is drawn."""

import importlib.util
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from sierpinski.engine.errors import InputError
from sierpinski.engine.files import video
from sierpinski.engine.files.disk import Pathlike, check_writable
from sierpinski.engine.files.tours import Slide, with_backups_last
from sierpinski.engine.modes import DECK_SUFFIXES
from sierpinski.engine.simulation.scene import Scene

_PACKAGES_FOR_POWERPOINT = {"pptx": "python-pptx", "av": "av"}  # by the names that they are imported under


def is_a_deck(path: Pathlike) -> bool:
    return Path(path).suffix.lower() in DECK_SUFFIXES


def check_deck(path: Pathlike, size: tuple[int, int], seconds: float | None) -> None:
    """Refuse a deck that could not be written. `seconds` is the length of every scene, if one is given."""
    if not is_a_deck(path):
        raise InputError(f"a deck must end in {' or '.join(DECK_SUFFIXES)}, not {Path(path).name!r}")
    video.check_size(size)
    if seconds is not None:
        video.check_seconds(seconds)
    if Path(path).suffix.lower() == ".pptx":
        video.check_even(size)
        for module, package in _PACKAGES_FOR_POWERPOINT.items():
            if importlib.util.find_spec(module) is None:
                raise InputError(f"a .pptx needs the package {package}, which is not installed here; a .pdf does not")
    check_writable(path)


def _broken(number: int, problem: object) -> InputError:
    return InputError(f"scene {number} cannot be exported: {problem}")


@contextmanager
def naming_scene(number: int) -> Iterator[None]:
    """Add the scene's number in its tour to any InputError from the block."""
    try:
        yield
    except InputError as error:
        raise _broken(number, error) from None


def refuse_known_problems(slides: Sequence[Slide]) -> None:
    """Refuse a tour that is empty, or has a scene that is already known to be broken. It makes no scene."""
    if not slides:
        raise InputError("the tour has no scenes to export")
    for number, slide in enumerate(slides, 1):
        if slide.problem:
            raise _broken(number, slide.problem)


def scenes_in_order(slides: Sequence[Slide]) -> dict[int, Scene]:
    """Make every scene, and return them by their numbers in the tour: the running order, and then the backups."""
    refuse_known_problems(slides)
    scenes = {}
    for index in with_backups_last(slides):
        number, slide = index + 1, slides[index]
        try:
            scenes[number] = slide.scene()
        except InputError:  # its message has the scene's number in the file, which editing may have changed
            raise _broken(number, slide.problem) from None
    return scenes
