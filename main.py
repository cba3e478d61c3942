"""Entry point: parses the command line, then opens the window or runs a command."""

import contextlib
import importlib
import importlib.util
import io
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TextIO, cast

_LONGEST_MESSAGE, _ERROR_ICON = 2000, 0x10


def register_package() -> None:
    """Import this file's folder as the `sierpinski` package, and remove it from sys.path, when run as a script."""
    root = Path(__file__).resolve().parent
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != root]
    spec = importlib.util.spec_from_file_location("sierpinski", root / "__init__.py")
    assert spec and spec.loader
    sys.modules["sierpinski"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)


def _dispatch(arguments: Sequence[str]) -> int:
    from sierpinski.engine.commands.parser import parse

    options = parse(arguments)
    if options.command == "check":  # before the imports below, whose failure it is there to report
        from sierpinski.gui.launch import launch

        return launch(options)

    from sierpinski.engine.commands.outputs import refuse_clashes
    from sierpinski.engine.commands.terminal import LegibleStream
    from sierpinski.engine.files.disk import past_locked_files

    refuse_clashes(options)
    if options.command in (None, "render"):
        from sierpinski.gui.launch import launch

        return launch(options)
    command = importlib.import_module(f"sierpinski.engine.commands.{options.command.replace('-', '_')}")
    with contextlib.redirect_stdout(cast(TextIO, LegibleStream(sys.stdout))), past_locked_files():
        return command.run_command(options)


def _prepare_streams() -> None:
    """Make standard output and standard error exist, and accept Unicode.

    With no console, as under pythonw, there are none. Windows writes a redirected stream in a code page without σ.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif hasattr(stream, "reconfigure"):
            keeps_its_encoding = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=stream.encoding if keeps_its_encoding else "utf-8", errors="replace")


def main(arguments: Sequence[str] | None = None) -> int:
    has_console = sys.stderr is not None
    # Ctrl+C ends the process quietly, even inside a compiler. Work worth keeping sets its own handler.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the walkers' cores
    _prepare_streams()
    status = _run(sys.argv[1:] if arguments is None else arguments)
    if status and not has_console and sys.platform == "win32":
        _show_in_a_box(cast(io.StringIO, sys.stderr).getvalue())
    return status


def _show_in_a_box(message: str) -> None:
    """Show an error in a native Windows message box, since Qt may be what failed."""
    import ctypes

    ctypes.windll.user32.MessageBoxW(None, message[-_LONGEST_MESSAGE:], "Sierpinski", _ERROR_ICON)  # type: ignore[attr-defined]


def _discard_output() -> None:
    """Drop what standard output cannot take, or Python would complain of it on the way out."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _run(arguments: Sequence[str]) -> int:
    from sierpinski.engine.commands.terminal import say
    from sierpinski.engine.errors import InputError, cause

    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        say(f"sierpinski: {' '.join(str(error).split())}")
        return 2
    except ModuleNotFoundError as error:
        print(f"sierpinski: {error}. Start with scripts/run, which installs what is needed.", file=sys.stderr)
        return 1
    except MemoryError:
        print("sierpinski: out of memory; try a lower level or a smaller picture", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as in `sierpinski measure | head`
        _discard_output()
        return 141
    except Exception as error:
        if os.environ.get("SIERPINSKI_DEBUG"):
            raise
        if isinstance(error, OSError) and error.errno:  # as when standard output is on a full disk
            say(f"sierpinski: {error.filename or 'cannot go on'}: {cause(error)}")
            _discard_output()
            return 1
        print(
            f"sierpinski: something went wrong inside the program ({type(error).__name__}). "
            "Run it again with SIERPINSKI_DEBUG=1 for the details, and please report them.",
            file=sys.stderr,
        )
        return 1


if __name__ == "__main__":
    register_package()
    if sys.argv[1:] == ["--serve-job"]:
        importlib.import_module("sierpinski.engine.jobs").serve()
    else:
        sys.exit(main())
