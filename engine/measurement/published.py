"""Published values, for display beside ours. No estimate reads them."""

from typing import TypedDict

from sierpinski import resources
from sierpinski.engine.media.medium import Medium

ARXIV = "arXiv:1706.03410"
AUTHOR = "Van Siclen"
PAPER = f"{AUTHOR}, {ARXIV}"


class EarlierResult(TypedDict, total=False):
    """An earlier published result, as the paper's Section V collects them.

    It has either `d_w` or `t_over_nu`, and `error` is the error of that value.
    """

    who: str
    d_w: str
    t_over_nu: str
    error: str


class Published(TypedDict, total=False):
    """The published values for one medium. Numbers are strings, so that they keep the digits that were printed."""

    source: str
    d_w: str
    D0: str
    t_over_nu: str
    delta: list[tuple[int, str, str]]  # Table II: steps, δ, standard deviation
    earlier: list[EarlierResult]


def published(medium: Medium) -> Published:
    """The entry of published.toml that holds for exactly this medium, or an empty one."""
    if not medium.is_limit:
        return {}
    return resources.table("published.toml").get(medium.name, {})
