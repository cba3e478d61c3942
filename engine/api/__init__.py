"""The public functions. Each checks its arguments, and leaves the work to the layers below."""

from sierpinski.engine.api.further import distribution, escape, look_alikes, returns
from sierpinski.engine.api.media import medium
from sierpinski.engine.api.transport import conductivity, current_density, exact_levels
from sierpinski.engine.api.walks import curve, extend, load_run, measure, reproduce, save_run, trajectories
from sierpinski.engine.files import drawing  # noqa: F401  (importing it teaches results to draw themselves)

__all__ = [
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
    "save_run",
    "trajectories",
]
