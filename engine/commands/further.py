"""What the commands of the further measurements share: their budget, and how their results are printed and written."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from sierpinski.engine.charts.chart import Figure, panels_of
from sierpinski.engine.commands.options import check_exports, medium_from, save_figure_as_asked, walk_settings
from sierpinski.engine.commands.terminal import print_json, progress_bar
from sierpinski.engine.files import exports, figures
from sierpinski.engine.measurement.sampling import Budget
from sierpinski.engine.progress import Progress
from sierpinski.engine.walk.settings import WalkSettings


class Measured(Protocol):
    def to_dict(self) -> dict[str, object]: ...

    def points(self) -> Sequence[Mapping[str, object]]: ...


Result = TypeVar("Result", bound=Measured)


def measured(options: Namespace, measure: Callable[[WalkSettings, Budget, Progress], Iterator[Result]]) -> Result:
    """Check the exports, and then make a measurement with a progress bar."""
    check_exports(options.export)
    budget = Budget(options.seconds, options.walks, options.threads)
    budget.limits()
    settings = walk_settings(options, medium_from(options))
    with progress_bar("walking") as update:
        *_, final = measure(settings, budget, update)
    return final


def print_remarks(remarks: Iterable[str | None]) -> None:
    for remark in filter(None, remarks):
        print(f"\n{remark}")


def deliver(
    options: Namespace, found: Measured, print_report: Callable[[], None], figure: Figure, **keys: object
) -> int:
    """Print a result as text or as JSON with any further `keys`, and write its exports. Returns the exit status."""
    summary = keys | found.to_dict()
    if options.json:
        print_json(summary)
    else:
        print_report()
    figure = figure._replace(charts=panels_of(figure.charts, options.panels))
    for path in options.export:
        if Path(path).suffix.lower() in figures.SUFFIXES:
            save_figure_as_asked(path, figure, options)
        else:
            exports.export_measurement(path, summary, found.points())
    return 0
