"""Entry point: parses the command line, then opens the window or runs a command."""

import importlib
import importlib.util
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path


def register_package() -> None:
    """Run as a script, this file's folder must become the `sierpinski` package, and leave the path."""
    root = Path(__file__).resolve().parent
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != root]
    spec = importlib.util.spec_from_file_location("sierpinski", root / "__init__.py")
    assert spec and spec.loader
    sys.modules["sierpinski"] = package = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(package)


def _dispatch(arguments: Sequence[str]) -> int:
    from sierpinski.engine.commands.parser import parse

    options = parse(arguments)
    if options.command in (None, "render"):
        from sierpinski.gui.launch import launch

        return launch(options)
    return importlib.import_module(f"sierpinski.engine.commands.{options.command}").run_command(options)


def main(arguments: Sequence[str] | None = None) -> int:
    from sierpinski.engine.errors import InputError

    # Ctrl+C ends the process quietly, even inside a compiler. Work worth keeping sets its own handler.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on the walkers' cores
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        status = _dispatch(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return status
    except InputError as error:
        print("sierpinski:", " ".join(str(error).split()), file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        print(f"sierpinski: {error}. Start with scripts/run, which installs what is needed.", file=sys.stderr)
        return 1
    except MemoryError:
        print("sierpinski: out of memory; try a lower level or a smaller picture", file=sys.stderr)
        return 1
    except BrokenPipeError:  # as in `sierpinski measure | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        if os.environ.get("SIERPINSKI_DEBUG"):
            raise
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
