"""Published values, for display beside ours. No estimate reads them."""

from typing import Any

from sierpinski import resources
from sierpinski.engine.media.fractal import Fractal
from sierpinski.engine.media.medium import Medium


def published(medium: Medium) -> dict[str, Any]:
    """The entry of published.toml that holds for exactly this medium, or an empty one."""
    applies = isinstance(medium, Fractal) and (medium.level is None or bool(medium.pattern.all()))
    return resources.table("published.toml").get(medium.name, {}) if applies else {}
