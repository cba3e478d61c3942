"""The far end of a background job: one call, in a process of its own.

Solvers and encoders hold the GIL for seconds and cannot be interrupted, so a thread would freeze the
window and ignore Cancel. Messages are length-prefixed pickles between our own two processes.
"""

import contextlib
import os
import pickle
import sys
import threading
import traceback
from typing import Any

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import discard_unfinished

HEADER = 8


def encode(message: Any) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(HEADER, "little") + data


def _leave_when_dismissed(descriptor: int) -> None:
    """Standard input closes on Cancel, and if the window dies."""
    os.read(descriptor, 1)
    discard_unfinished()
    os._exit(0)


def serve() -> None:
    """Read (function, args, kwargs) and call it with `progress`, which takes a share and maybe a result."""
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a library's stray print must not corrupt the channel
    request = sys.stdin.buffer.read(int.from_bytes(sys.stdin.buffer.read(HEADER), "little"))
    threading.Thread(target=_leave_when_dismissed, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # so that no library touches a pipe that is being waited on
    with contextlib.suppress(AttributeError, OSError):
        os.nice(2)

    def send(*message: Any) -> None:
        channel.write(encode(message))
        channel.flush()

    try:
        function, args, kwargs = pickle.loads(request)
        send("done", function(*args, **kwargs, progress=lambda share, partial=None: send("progress", share, partial)))
    except InputError as error:
        send("failed", str(error), None)
    except MemoryError:
        send("failed", "out of memory", None)
    except Exception as error:
        send("failed", f"{type(error).__name__}: {error}", traceback.format_exc())
    os._exit(0)
