"""See and measure anomalous diffusion. The names here are the public API; docs/python.md describes them."""

import importlib
from typing import TYPE_CHECKING

from sierpinski.engine.version import VERSION

__version__ = VERSION
__all__ = [
    "InputError",
    "conductivity",
    "current_density",
    "curve",
    "distribution",
    "escape",
    "exact_levels",
    "extend",
    "load_run",
    "look_alikes",
    "measure",
    "medium",
    "reproduce",
    "returns",
    "rock",
    "save_run",
    "trajectories",
]

if TYPE_CHECKING:
    from sierpinski.engine.api import (
        conductivity,
        current_density,
        curve,
        distribution,
        escape,
        exact_levels,
        extend,
        load_run,
        look_alikes,
        measure,
        medium,
        reproduce,
        returns,
        save_run,
        trajectories,
    )
    from sierpinski.engine.errors import InputError
    from sierpinski.engine.measurement.rock import rock
else:
    _OUTSIDE_THE_API_MODULE = {"InputError": "errors", "rock": "measurement.rock"}

    def __getattr__(name: str) -> object:
        """Import a public name on first use, since numba takes a moment to load."""
        if name not in __all__:
            raise AttributeError(f"module 'sierpinski' has no attribute {name!r}")
        module = _OUTSIDE_THE_API_MODULE.get(name, "api")
        return getattr(importlib.import_module(f"sierpinski.engine.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
