"""A page as frozen data: numbers, words, controls, charts and a table. All text is plain; d_w is subscripted later."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sierpinski.engine.charts.chart import Chart, Figure, panels_of
from sierpinski.engine.charts.headline import Headline
from sierpinski.engine.declared import Value
from sierpinski.engine.errors import InputError
from sierpinski.engine.simulation.scene import Scene

# What a control does. It is called with the page's `Inputs` as they are at that moment and, but for a button, with the
# control's new value. It returns the scene that should be shown, or raises InputError.
Change = Callable[..., Scene]


class Pick(NamedTuple):
    """A drop-down list. `options` has the text for each value."""

    label: str
    tip: str
    change: Change
    value: Value
    options: Mapping[Value, str]


class Number(NamedTuple):
    """A field in which a number is typed."""

    label: str
    tip: str
    change: Change
    value: float


class Tick(NamedTuple):
    """A check box."""

    label: str
    tip: str
    change: Change
    value: bool


class Button(NamedTuple):
    label: str
    tip: str
    change: Change


Control = Pick | Number | Tick | Button


class Table(NamedTuple):
    """Rows of text. Columns are numbered from 0."""

    rows: Sequence[Sequence[str]]
    headings: Sequence[str] = ()
    bold_column: int | None = None
    muted_columns: Sequence[int] = ()


@dataclass(frozen=True, eq=False)
class Page:
    """The contents of an analysis's page, in order from the top down.

    An audience sees only the headline and the charts, or the table if there is no chart.

    Attributes:
        headline: Large numbers.
        about: A sentence that says what the page shows.
        controls: Rows of controls.
        charts: One above another, in their columns. A chart that has one point or none is dropped.
        table: Numbers to read off.
        warning: What is wrong or missing, if anything is. It is shown in the colour of a warning.
        notes: Sentences that explain the result.
        title: The title of an exported figure. By default it is the medium's.
    """

    headline: Headline | None = None
    about: str = ""
    controls: Sequence[Sequence[Control]] = ()
    charts: Sequence[Chart] = ()
    table: Table | None = None
    warning: str = ""
    notes: Sequence[str] = ()
    title: str = ""

    def __post_init__(self) -> None:
        worth_drawing = [chart for chart in self.charts if sum(len(series.x) for series in chart.series) > 1]
        object.__setattr__(self, "charts", tuple(worth_drawing))

    def as_a_slide(self) -> "Page":
        """A copy with only what an audience sees: the headline and the charts, or the table if there is no chart.

        While there is no result at all, it says what the page is about, so that the screen is not blank.
        """
        if self.charts:
            return Page(self.headline, charts=self.charts)
        about = "" if self.headline or self.table or self.warning else self.about
        return Page(self.headline, about=about, table=self.table, warning=self.warning)

    def figure(self, default_title: str, panels: str) -> Figure:
        """The charts as a figure for export, with any warning below them. Raises InputError if there are none."""
        if not self.charts:
            raise InputError(f"there is no plot to export. {self.warning}".strip())
        return Figure(
            self.title or default_title, panels_of(self.charts, panels), (self.warning,) if self.warning else ()
        )
