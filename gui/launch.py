"""Opens the window, renders a film or checks the computer. Qt is not imported until that is known to be safe."""

import contextlib
import gc
import os
import signal
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from sierpinski.engine.commands.parser import parse
from sierpinski.engine.commands.terminal import CANCELLED, SIGNAL_STATUS, interruptible, progress_bar, say, stop_signals
from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import discard_unfinished
from sierpinski.gui.system import startup

if TYPE_CHECKING:
    from sierpinski.gui.window import Window


_SWITCH_INTERVAL_SECONDS = 2e-4


def tune_interpreter() -> None:
    """Tune thread switching and garbage collection for a steady frame rate. Call it once everything is imported."""
    # Each GL and Qt call releases the GIL, and would wait 5 ms to get it back from a compiling thread.
    sys.setswitchinterval(_SWITCH_INTERVAL_SECONDS)
    gc.freeze()  # or a full collection walks every object of Qt and numba, for 100 ms


def _exit_at_once(status: int) -> NoReturn:
    """End the process without unwinding, and leave no half-written file."""
    discard_unfinished()
    with contextlib.suppress(OSError):  # the terminal may have closed
        sys.stderr.flush()
    os._exit(status)


def _fill_cache_once(window: "Window") -> None:
    """After installing, compile the other kernels in the background, before they are wanted."""
    from sierpinski.engine.kernels.jit import cache_stamp
    from sierpinski.engine.simulation.warmup import fill_cache
    from sierpinski.gui.background.jobs import Job, JobState
    from sierpinski.gui.system import preferences

    if preferences.load("compiled", "") == cache_stamp():
        return
    job = Job(window, "Compiling", fill_cache)

    def note_if_done() -> None:
        if job.state is JobState.DONE:
            preferences.store("compiled", cache_stamp())

    job.changed.connect(note_if_done)
    job.start()


def _show_window(options: Namespace) -> int:
    from sierpinski.engine.commands.options import opening

    scene, tour = opening(options)
    app = startup.application()
    if options.screen is not None and not 1 <= options.screen <= len(app.screens()):
        raise InputError(f"--screen must be from 1 to {len(app.screens())}, the number of displays")
    from PySide6.QtCore import QTimer

    from sierpinski.engine.media.presets import TITLES
    from sierpinski.gui.actions.opening import OPENED_PAUSED
    from sierpinski.gui.system import error_reports
    from sierpinski.gui.system.clipboard_keeper import ClipboardKeeper
    from sierpinski.gui.window import Window

    error_reports.install()
    clipboard = ClipboardKeeper(app.clipboard())
    window = Window(scene, options.theme)
    tune_interpreter()
    if options.screen:
        window.presenter.stage.displays.choose(app.screens()[options.screen - 1].name())
    if tour:
        window.presenter.tour.use(tour, Path(options.medium))
    elif options.medium not in TITLES:
        window.saver.note_opened(Path(options.medium))
    window.show()
    if options.present:
        usual_scene, _ = opening(parse([]))
        window.presenter.start(tour=bool(tour) or scene == usual_scene)  # otherwise, the scene that was asked for
    if scene.runs and not tour:
        window.messages.say(OPENED_PAUSED)
    elif not options.present:
        window.opener.offer_unsaved_run()

    def once_running(*_: object) -> None:
        if window.model.running:
            window.model.ticked.disconnect(once_running)
            gc.freeze()
            _fill_cache_once(window)

    window.model.ticked.connect(once_running)
    for number in stop_signals():  # Python runs the handlers at the model's next tick
        signal.signal(number, lambda *_: QTimer.singleShot(0, app.exit))
    app.exec()
    window.cut_off()  # unless it has been closed
    clipboard.hand_over()
    # Preferences and files are on disk by now. Unwinding would wait for a compiler that cannot be
    # interrupted, and tears down Qt and GL in an order that some drivers crash on.
    _exit_at_once(0)


def _render(options: Namespace) -> int:
    from sierpinski.gui.films.render_command import recording_for

    recording = recording_for(options)
    startup.application()
    reports_progress = False

    def stop_while_preparing(number: int) -> None:
        """Exit at once on a signal that comes before the first progress report.

        The studies behind a film's plot take long, and never call `progress`.
        """
        if not reports_progress:
            say(CANCELLED)
            _exit_at_once(SIGNAL_STATUS + number)

    try:
        with interruptible(stop_while_preparing) as caught, progress_bar("rendering") as update:

            def progress(share: float) -> None:
                nonlocal reports_progress
                reports_progress = True
                update(share)
                if caught and share < 1:
                    raise KeyboardInterrupt

            recording(progress)
    except KeyboardInterrupt:
        say(CANCELLED)
        return SIGNAL_STATUS + caught[0]
    say(f"Wrote {options.out}")
    return 0


def _render_on_a_virtual_display(options: Namespace) -> int:
    with startup.virtual_display("render"):
        status = _render(options)
    _exit_at_once(status)


def _check(options: Namespace) -> int:
    from sierpinski.gui.check import run_check

    has_display = startup.has_display()
    status = run_check(options.json, has_display)
    if not has_display:  # Qt has lost its virtual one
        sys.stdout.flush()
        _exit_at_once(status)
    return status


def _measure_instead(options: Namespace) -> int:
    from sierpinski.engine.commands import measure
    from sierpinski.engine.commands.options import names_tour, opening

    if options.present or names_tour(options):
        raise startup.CannotStart("there is no display to present on")
    opening(options)  # so that bad options are refused here as they would be with a display
    say("There is no display, so no window. Running `sierpinski measure` here instead.")
    measure_options = parse(["measure"])
    for name in vars(measure_options).keys() & vars(options).keys():
        setattr(measure_options, name, getattr(options, name))
    return measure.run_command(measure_options)


def launch(options: Namespace) -> int:
    try:
        if options.command == "check":
            return _check(options)
        if options.command == "render":
            from sierpinski.gui.films.render_command import check_options

            check_options(options)
            return _render(options) if startup.has_display() else _render_on_a_virtual_display(options)
        return _show_window(options) if startup.has_display() else _measure_instead(options)
    except startup.CannotStart as error:
        say(f"sierpinski: {error}")
        return 1
