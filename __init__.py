"""See and measure anomalous diffusion. The names here are the public API; docs/python.md describes them."""

import importlib
from typing import Any

__version__ = "1.0.0"

# Imported on first use, since numba takes a moment to load.
_HOMES = {
    "InputError": "errors",
    "medium": "api",
    "measure": "api",
    "extend": "api",
    "save_run": "api",
    "load_run": "api",
    "conductivity": "api",
    "current_density": "api",
    "exact_levels": "api",
    "distribution": "api",
    "rock": "analysis.rock",
    "reproduce": "api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'sierpinski' has no attribute {name!r}")
    return getattr(importlib.import_module(f"sierpinski.engine.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
