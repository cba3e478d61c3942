"""Published values, for display beside ours. No estimate reads them."""

from typing import Any

from sierpinski import resources
from sierpinski.engine.media.medium import Medium


def published(medium: Medium) -> dict[str, Any]:
    """The entry of published.toml that holds for exactly this medium, or an empty one."""
    return resources.table("published.toml").get(medium.name, {}) if medium.is_limit else {}
