"""`sierpinski trajectories`: write the paths of the walkers that the window shows."""

from argparse import Namespace
from pathlib import Path

from sierpinski.engine.commands.options import medium_from, names_run_file, refuse_settings, walk_settings
from sierpinski.engine.commands.terminal import CANCELLED, SIGNAL_STATUS, interruptible, progress_bar, say
from sierpinski.engine.errors import choice
from sierpinski.engine.files import path_files, runs
from sierpinski.engine.files.disk import check_writable
from sierpinski.engine.simulation.path_request import request_for
from sierpinski.engine.simulation.scene import Experiment, Scene


def run_command(options: Namespace) -> int:
    choice("the type of --out", Path(options.out).suffix.lower(), path_files.SUFFIXES)
    check_writable(options.out)
    if names_run_file(options):
        refuse_settings(options, "run file")
        scene = runs.load(options.medium)
    else:
        scene = Scene(Experiment(walk_settings(options, medium_from(options))))
    request = request_for(scene, options.mode, options.walkers, options.until, options.every, options.absolute)
    try:
        with interruptible() as caught, progress_bar("walking") as update:

            def progress(share: float) -> None:
                update(share)
                if caught:
                    raise KeyboardInterrupt

            path_files.export_trajectories(options.out, request, progress)
    except KeyboardInterrupt:
        say(CANCELLED)
        return SIGNAL_STATUS + caught[0]
    say(f"Wrote {options.out}")
    return 0
