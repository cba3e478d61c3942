"""The check, before any command starts, that no output would replace an input or another output."""

import contextlib
import itertools
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sierpinski.engine.commands.options import given, names_run_file, names_tour
from sierpinski.engine.errors import InputError
from sierpinski.engine.files import runs, tours
from sierpinski.engine.files.inputs import files_of, refuse_replacing, same_file
from sierpinski.engine.readers.options import READING_KEYS


class _Output(NamedTuple):
    path: str
    called: str  # how an error message names it
    may_replace_the_run: bool = False  # whether it may overwrite the run file that is being continued


def backup_path(options: Namespace) -> str | None:
    """Where the run that is already in the --save file will be copied, unless it is the one being continued."""
    path = getattr(options, "save", None)
    if not (path and os.path.isfile(path) and os.path.getsize(path)):
        return None
    return None if names_run_file(options) and same_file(path, options.medium) else f"{path}.bak"


def _outputs(options: Namespace) -> list[_Output]:
    outputs = [_Output(path, f"--export {path}") for path in getattr(options, "export", ())]
    if getattr(options, "save", None):
        outputs.append(_Output(options.save, f"--save {options.save}", may_replace_the_run=True))
    if backup := backup_path(options):
        outputs.append(_Output(backup, f"the backup of --save {options.save}"))
    if options.command in ("render", "trajectories"):
        outputs.append(_Output(options.out, f"--out {options.out}"))
    return outputs


def _inputs(options: Namespace, with_the_run: bool) -> Iterator[Path]:
    """Every file that the command reads, and the pictures that its runs were measured on."""
    run_files = list(getattr(options, "others", ()))
    yield from map(Path, run_files)
    if names_run_file(options):
        run_files.append(options.medium)
        if with_the_run:
            yield Path(options.medium)
    elif names_tour(options):
        yield Path(options.medium)
        yield from tours.pictures_of(tours.read_slides(options.medium))
    else:
        yield from files_of([given(options, "medium", *READING_KEYS)])
    for path in run_files:
        yield from files_of(runs.recipes_in(path))
    if getattr(options, "versus", None) not in (None, "free"):
        yield from files_of([{"medium": options.versus}])


def _is_standard_output(path: str) -> bool:
    with contextlib.suppress(OSError, ValueError):  # the path may not exist, or standard output may have no descriptor
        return os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
    return False


def refuse_clashes(options: Namespace) -> None:
    """Raise InputError if the command would overwrite something that it reads, or write one file twice."""
    outputs = _outputs(options)
    for output in outputs:
        refuse_replacing(output.path, _inputs(options, with_the_run=not output.may_replace_the_run), output.called)
        if _is_standard_output(output.path):
            raise InputError(f"{output.called} and standard output are the same file: give each its own name")
    for first, second in itertools.combinations(outputs, 2):
        if same_file(first.path, second.path):
            raise InputError(f"{first.called} and {second.called} are the same file: give each its own name")
