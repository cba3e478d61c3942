"""A base for the results that can draw themselves with matplotlib. engine/files/drawing.py says how each does."""

import io
from functools import singledispatch
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NOTEBOOK_INCHES = (6.0, 4.5)


@singledispatch
def draw(result: object, axes: "Axes") -> None:
    """Draw a result. Each kind is registered by a higher layer, which knows of charts; the public API imports it."""
    raise NotImplementedError(f"nothing says how to draw a {type(result).__name__}")


class Drawable:
    """A result that can be drawn on a matplotlib Axes, and that shows itself as a picture in a notebook."""

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw this on a matplotlib Axes, by default pyplot's current one, and return the Axes."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        draw(self, ax)
        return ax

    def _repr_png_(self) -> bytes:
        from matplotlib.figure import Figure

        page, drawn = Figure(_NOTEBOOK_INCHES, layout="constrained"), io.BytesIO()
        self.plot(page.subplots())
        page.savefig(drawn, format="png")
        return drawn.getvalue()
