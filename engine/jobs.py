"""The worker side of a background job: one function call, in a process of its own.

Solvers and encoders hold the GIL for seconds and cannot be interrupted, so a thread would freeze the
window and ignore Cancel. Messages are length-prefixed pickles between our own two processes.
"""

import os
import pickle
import sys
import threading
import traceback
from typing import NamedTuple

from sierpinski.engine.errors import InputError
from sierpinski.engine.files.disk import discard_unfinished
from sierpinski.engine.walk import priority

_LENGTH_BYTES = 8
_STDIN, _STDOUT, _STDERR = 0, 1, 2


class Progressed(NamedTuple):
    share: float
    result_so_far: object  # None if there is nothing new


class Done(NamedTuple):
    result: object


class Refused(NamedTuple):
    """The message that a job failed on bad input or a limit of the machine, such as its memory."""

    message: str


class Crashed(NamedTuple):
    """The message that a job failed with an unexpected exception, which is a bug."""

    summary: str
    traceback: str


Message = Progressed | Done | Refused | Crashed


def encode(message: object) -> bytes:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return len(data).to_bytes(_LENGTH_BYTES, "little") + data


def take_message(buffer: bytearray) -> Message | None:
    """Remove and return the first message in the buffer, or return None if not all of it has arrived."""
    end = _LENGTH_BYTES + int.from_bytes(buffer[:_LENGTH_BYTES], "little")
    if len(buffer) < end:
        return None
    message: Message = pickle.loads(buffer[_LENGTH_BYTES:end])
    del buffer[:end]
    return message


def _exit_when_closed(descriptor: int) -> None:
    """Wait for standard input to close, then delete unfinished files and end the process.

    It closes on Cancel, and if the window dies.
    """
    os.read(descriptor, 1)
    discard_unfinished()
    os._exit(0)


def serve() -> None:
    """Read one function from standard input, call it with `progress`, and write messages to standard output."""
    channel = os.fdopen(os.dup(_STDOUT), "wb")
    os.dup2(_STDERR, _STDOUT)  # a library's stray print must not corrupt the channel
    request = sys.stdin.buffer.read(int.from_bytes(sys.stdin.buffer.read(_LENGTH_BYTES), "little"))
    threading.Thread(target=_exit_when_closed, args=(os.dup(_STDIN),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)  # so that no library touches a pipe that is being waited on

    def send(message: Message) -> None:
        channel.write(encode(message))
        channel.flush()

    def progress(share: float, result_so_far: object = None) -> None:
        send(Progressed(share, result_so_far))

    try:
        work = pickle.loads(request)
        priority.lower_this_process()  # only now, so that a busy machine does not delay the start
        send(Done(work(progress=progress)))
    except InputError as error:
        send(Refused(str(error)))
    except MemoryError:
        send(Refused("out of memory"))
    except Exception as error:
        send(Crashed(f"{type(error).__name__}: {error}", traceback.format_exc()))
    os._exit(0)
