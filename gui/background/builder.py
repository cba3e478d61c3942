"""Keeps something that is slow to make up to date, without ever making the caller wait."""

import math
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future
from typing import Generic, TypeVar

T = TypeVar("T")


class Builder(Generic[T]):
    """One build runs at a time, and wishes that are overtaken meanwhile are skipped. It is for the GUI thread.

    With no `executor` it builds at once, as a film needs. Builds start at least `pause` seconds apart.
    """

    def __init__(self, executor: Executor | None, pause: float = 0.0) -> None:
        self.value: T | None = None  # the latest that is ready
        self._executor, self._pause = executor, pause
        self._wanted: Hashable = None
        self._started_for: Hashable = None
        self._start_time = -math.inf
        self._build: Future[T] | None = None

    @property
    def busy(self) -> bool:
        """Whether `value` is not yet the one that was last wanted."""
        return self._build is not None or self._wanted != self._started_for

    def clear(self) -> None:
        """Forget the value, and whatever is being built."""
        self.value = self._wanted = self._started_for = self._build = None

    def want(self, key: Hashable, make: Callable[[], T]) -> None:
        """Call it for every frame. `make` builds the value that `key` names. If a build has failed, this raises."""
        self._wanted = key
        if self._build is not None and self._build.done():
            finished, self._build = self._build, None
            self.value = finished.result()
        if self._build is not None or key == self._started_for:
            return
        if self._executor is None:
            self._started_for, self.value = key, make()
        elif time.perf_counter() >= self._start_time + self._pause:
            self._started_for, self._start_time = key, time.perf_counter()
            self._build = self._executor.submit(make)
