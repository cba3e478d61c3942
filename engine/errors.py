"""The one exception that stands for a user's mistake, and checks that raise it."""

import math
import os
from collections.abc import Collection, Iterator, Sized
from contextlib import contextmanager
from numbers import Integral, Real
from pathlib import Path

from sierpinski.engine.notation import plain_number

_LARGEST_NUMBER = 1e300


class InputError(ValueError):
    """Bad input. The message is one line that names the cause, fit to show as it is.

    `key` is the name of the option at fault, as tours spell it, where one is.
    """

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


@contextmanager
def concerning(key: str) -> Iterator[None]:
    """Attach the option name `key` to any InputError from the block that has no key yet."""
    try:
        yield
    except InputError as error:
        error.key = error.key or key
        raise


def cause(error: OSError) -> str:
    """The operating system's message for an error, on one line."""
    return " ".join((error.strerror or str(error) or "the system gave no reason").split())


def whole(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int. Raises InputError unless it is a whole number from `low` to `high`."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"{name} must be a whole number from {low:,} to {high:,}, not {value!r}")
    return int(value)


def number(name: str, value: object, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a float. Raises InputError unless it is finite and from `low` to `high`."""
    too_large = isinstance(value, int) and abs(value) > _LARGEST_NUMBER  # float() would overflow
    if too_large or isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < _LARGEST_NUMBER:
        raise InputError(f"{name} must be a finite number, not {value!r}")
    if not low <= float(value) <= high:
        span = (
            f"at least {plain_number(low)}" if high == math.inf else f"from {plain_number(low)} to {plain_number(high)}"
        )
        raise InputError(f"{name} must be {span}, not {value!r}")
    return float(value)


def positive(name: str, value: object) -> float:
    if (checked := number(name, value)) <= 0:
        raise InputError(f"{name} must be above 0, not {value!r}")
    return checked


def choice(name: str, value: object, options: Collection[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}, not {value!r}")
    return value


def flag(name: str, value: object) -> bool:
    """Return `value` as a bool. Raises InputError unless it is true, false, 1, 0 or None."""
    if value is not None and (isinstance(value, Sized) or value not in (False, True)):
        raise InputError(f"{name} must be true or false, not {value!r}")
    return bool(value)


def file_path(name: str, value: object) -> Path:
    if not isinstance(value, str | os.PathLike) or "\0" in os.fsdecode(value) or not os.fspath(value):
        raise InputError(f"{name} must be a path, not {value!r}")
    return Path(os.fsdecode(value))
