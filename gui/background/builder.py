"""Rebuilds a slow-to-compute value in the background, without ever making the caller wait."""

import math
import time
from collections.abc import Callable, Hashable
from concurrent.futures import Executor, Future
from typing import Generic, TypeVar

T = TypeVar("T")


class Builder(Generic[T]):
    """Holds the latest result of a background computation, for the GUI thread.

    One build runs at a time, and requests that are superseded meanwhile are skipped. With no `executor` it builds at
    once, as a film needs. Builds start at least `pause` seconds apart.
    """

    def __init__(self, executor: Executor | None, pause: float = 0.0) -> None:
        self.value: T | None = None  # the result of the latest finished build
        self._executor, self._pause = executor, pause
        self._wanted: Hashable = None
        self._started_for: Hashable = None
        self._start_time = -math.inf
        self._build: Future[T] | None = None

    @property
    def busy(self) -> bool:
        """Whether `value` is still out of date with respect to the latest request."""
        return self._build is not None or self._wanted != self._started_for

    def clear(self) -> None:
        """Forget the value, and whatever is being built."""
        self.value = self._wanted = self._started_for = self._build = None

    def want(self, key: Hashable, make: Callable[[], T]) -> None:
        """Request the value that `key` identifies, which `make` builds.

        Call it for every frame. If a build has failed, this raises its exception.
        """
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
