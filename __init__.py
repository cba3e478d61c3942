"""See and measure anomalous diffusion. The names here are the public API; docs/python.md describes them."""

import importlib
from typing import Any

__version__ = "1.0.0"

# Imported on first use, since numba takes a moment to load.
_HOMES = {
    "InputError": "errors",
    "medium": "files.media",
    "measure": "analysis.measure",
    "extend": "analysis.measure",
    "save_run": "files.runs",
    "load_run": "files.runs",
    "conductivity": "transport.conductivity",
    "current_density": "transport.kirchhoff",
    "exact_levels": "transport.scaling",
    "distribution": "analysis.distribution",
    "rock": "analysis.rock",
    "reproduce": "commands.reproduce",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sierpinski' has no attribute {name!r}")
    return getattr(importlib.import_module(f"sierpinski.engine.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
