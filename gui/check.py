"""The `check` command: tries what a talk needs on this computer, and prints what works.

Everything is imported only when it is tried, since a broken package is one of the things to report.
"""

import contextlib
import importlib.metadata
import os
import platform
import tempfile
import traceback
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from sierpinski.engine.commands.parser import parse
from sierpinski.engine.commands.terminal import print_json, say
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.legible import legible
from sierpinski.engine.version import VERSION
from sierpinski.gui.system import startup

if TYPE_CHECKING:
    from sierpinski.engine.simulation.scene import Scene

_PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "PySide6-Essentials", "vispy", "pyqtgraph", "matplotlib", "av")
_STEPS = 2e8  # a fixed number, with the usual seed, so that every computer should find the same d_w
_D_W_ON_THE_CARPET, _D_W_TOLERANCE = 2.097, 0.05
_SIZE, _FILM_SECONDS, _FILM_FPS = (640, 360), 0.5, 10
_STILL_SECONDS = 0.1
_LEAST_SHARE_DRAWN = 0.1  # of a picture's pixels, that must differ from its commonest colour
_NAME_WIDTH, _RESULT_WIDTH = 10, 9


class _Failed(Exception):
    """Raised when a trial ran, but gave the wrong result."""


class Outcome(NamedTuple):
    """The result of one trial, with what was seen or why it failed."""

    name: str
    result: Literal["ok", "failed", "skipped"]
    detail: str


def _version_of(package: str) -> str:
    try:
        return importlib.metadata.version(package)
    except importlib.metadata.PackageNotFoundError:
        return "missing"


def _scene(*arguments: str) -> "Scene":
    from sierpinski.engine.commands.options import opening

    return opening(parse(arguments))[0]


def _walk() -> str:
    from sierpinski.engine.measurement.measure import extend, new_run
    from sierpinski.engine.walk.pools import cores

    run = extend(new_run(_scene("carpet").experiment.settings), steps=_STEPS)
    if run.fit is None:
        raise _Failed("the walks on the carpet could not be fitted")
    found = f"d_w = {run.fit.d_w} on the carpet"
    if abs(run.fit.d_w.value - _D_W_ON_THE_CARPET) > _D_W_TOLERANCE:
        raise _Failed(f"{found}, where it should be {_D_W_ON_THE_CARPET}")
    return f"{found}, from {run.tally.steps:,} steps; cores: {cores()}"


def _opengl() -> str:
    startup.application()
    from sierpinski.gui.system.opengl import checked_driver

    driver = checked_driver()
    return f"{driver.renderer}; {driver.vendor}; {driver.version}; textures up to {driver.largest_texture}"


def _displays() -> str:
    app = startup.application()
    screens = (
        f"{screen.name()} {screen.size().width()}x{screen.size().height()} at {screen.devicePixelRatio():g}×"
        for screen in app.screens()
    )
    return f"{', '.join(screens)} ({app.platformName()})"


def _draw(folder: Path, what: str, *arguments: str) -> None:
    """Draw the scene that these command-line arguments give, and fail if the picture is blank."""
    from PIL import Image

    from sierpinski.gui.films.recorder import record

    path = folder / "still.png"
    record(path, _scene(*arguments), _SIZE, _STILL_SECONDS, plot=False, labels=False)
    with Image.open(path) as picture:
        pixels = picture.width * picture.height
        commonest = max(count for count, _ in picture.getcolors(pixels) or ())
    if 1 - commonest / pixels < _LEAST_SHARE_DRAWN:
        raise _Failed(f"the picture of {what} is blank")


def _draw_in_2d(folder: Path) -> str:
    _draw(folder, "the carpet", "carpet")
    return "drew the carpet"


def _draw_in_3d(folder: Path) -> str:
    for viewpoint in ("inside", "solid"):  # which use different shaders
        _draw(folder, "the sponge", "sponge", "--viewpoint", viewpoint)
    return "drew the sponge, from inside and as a solid"


def _film(folder: Path) -> str:
    """Record a film in a job's process, as the window does, and read it back."""
    from PySide6.QtCore import QEventLoop

    from sierpinski.gui.background.jobs import Job, JobState
    from sierpinski.gui.films.recorder import record

    path, waiting = folder / "film.mp4", QEventLoop()
    job = Job(waiting, "Filming", partial(record, path, _scene("carpet"), _SIZE, _FILM_SECONDS, fps=_FILM_FPS), path)
    job.changed.connect(waiting.quit)
    job.start()
    while job.unfinished:
        waiting.exec()
    job.stop_and_wait()
    if job.state is not JobState.DONE:
        raise _Failed(job.error)
    import av

    with av.open(str(path)) as film:
        frames, expected = sum(1 for _ in film.decode(video=0)), round(_FILM_SECONDS * _FILM_FPS)
    if frames != expected:
        raise _Failed(f"the film has {frames} frames, and should have {expected}")
    return f"wrote an MP4 of {frames} frames with a plot, and read it back"


def _tried(name: str, trial: Callable[[], str]) -> Outcome:
    try:
        return Outcome(name, "ok", trial())
    except (_Failed, InputError, startup.CannotStart) as error:
        return Outcome(name, "failed", str(error))
    except Exception as error:
        if os.environ.get("SIERPINSKI_DEBUG"):
            say(traceback.format_exc())
        return Outcome(name, "failed", " ".join(f"{type(error).__name__}: {error}".split()))


def _outcomes(has_display: bool, resources: contextlib.ExitStack) -> Iterator[Outcome]:
    """Run each trial in turn. With no display, the drawing is tried on a virtual one, as `render` would use."""

    def start_drawing() -> str:
        if not has_display:
            resources.enter_context(startup.virtual_display("drawing"))
        return _opengl()

    def in_a_folder(trial: Callable[[Path], str]) -> str:
        with tempfile.TemporaryDirectory(prefix="sierpinski-check-", ignore_cleanup_errors=True) as folder:
            return trial(Path(folder))

    yield _tried("Walks", _walk)
    yield (opengl := _tried("OpenGL", start_drawing))
    if not has_display:
        yield Outcome("Displays", "skipped", "there is none, so the window cannot open here")
    elif opengl.result == "ok":
        yield _tried("Displays", _displays)
    drawing = {"2D scene": _draw_in_2d, "3D scene": _draw_in_3d, "Film": _film}
    for name, trial in drawing.items():
        if opengl.result == "ok":
            yield _tried(name, partial(in_a_folder, trial))
        else:
            yield Outcome(name, "skipped", "it needs OpenGL")


def _show(line: str) -> None:
    print(legible(line), flush=True)  # at once, since the next trial may crash in a driver


def run_check(as_json: bool, has_display: bool) -> int:
    """Print the versions and each trial's outcome. Returns the exit status, which is 1 if any trial failed."""
    system, packages = platform.platform(), {package: _version_of(package) for package in _PACKAGES}
    show: Callable[[str], None] = (lambda _: None) if as_json else _show
    show(f"Sierpinski {VERSION}, Python {platform.python_version()}, {system}")
    show(", ".join(f"{package} {version}" for package, version in packages.items()) + "\n")
    outcomes = []
    with contextlib.ExitStack() as resources:
        for outcome in _outcomes(has_display, resources):
            outcomes.append(outcome)
            show(f"{outcome.name:{_NAME_WIDTH}}{outcome.result:{_RESULT_WIDTH}}{outcome.detail}")
    failed = [outcome.name for outcome in outcomes if outcome.result == "failed"]
    show(f"\nFailed: {', '.join(failed)}. See docs/troubleshooting.md." if failed else "\nNothing failed.")
    if as_json:
        versions = {"sierpinski": VERSION, "python": platform.python_version(), **packages}
        checks = [outcome._asdict() for outcome in outcomes]
        print_json({"ok": not failed, "system": system, "versions": versions, "checks": checks})
    return 1 if failed else 0
