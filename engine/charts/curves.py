"""How the curves of several media are told apart: each one's colour, its full name, and the label at its end."""

from collections.abc import Sequence
from typing import NamedTuple

from sierpinski.engine.charts.chart import short_title
from sierpinski.engine.measurement.kept import KeptCurve
from sierpinski.engine.media.presets import CLUSTERS, COLOURS, SHORT_NAMES, TITLES, free_lattice

_OWN_COLOUR = "own"  # of a medium that is no preset
_SPARE_COLOURS = ("indigo", "violet", "teal", "pink", "green", "red", "second", "first", _OWN_COLOUR)


class Plotted(NamedTuple):
    """One curve on the Fit page."""

    curve: KeptCurve
    colour: str  # a role in resources/themes.toml
    name: str  # its title, and whatever else tells it from the other curves
    short_name: str  # for the label at its end

    @property
    def is_free(self) -> bool:
        """Whether it is of a free lattice, and so lies along the line of free diffusion."""
        return _medium_name(self.curve) == free_lattice(self.curve.dim).name


def colours_of(names: Sequence[str], taken: Sequence[str] = ()) -> list[str]:
    """A different colour for each of the media that are named, as far as colours last, and none that is `taken`.

    A preset has its own colour, unless an earlier medium has it, as with two levels of one fractal.
    """
    colours: list[str | None] = []
    for own in (COLOURS.get(name, _OWN_COLOUR) for name in names):
        colours.append(None if own in (*taken, *colours) else own)
    spares = [colour for colour in _SPARE_COLOURS if colour not in (*taken, *colours)]
    supply = iter([*spares, *_SPARE_COLOURS * len(names)])
    return [colour or next(supply) for colour in colours]


def _medium_name(curve: KeptCurve) -> str:
    """The name of the preset or file that a curve is of. A curve that an earlier release kept has only its title."""
    by_title = (name for name, title in TITLES.items() if curve.title.startswith(title))
    return str(dict(curve.identifiers).get("medium") or next(by_title, curve.title))


def _name(curve: KeptCurve, curves: Sequence[KeptCurve]) -> str:
    """A curve's title, plus the settings that differ if another curve has the same title."""
    title = short_title(curve.title)
    namesakes = [other for other in curves if other is not curve and short_title(other.title) == title]
    differences = [
        str(value) if key == "picture_options" else f"{key.replace('_', ' ')} {value}"
        for key, value in curve.identifiers
        if any((key, value) not in other.identifiers for other in namesakes)
    ]
    return f"{title} ({', '.join(differences)})" if differences else title


def _short_name(curve: KeptCurve, curves: Sequence[KeptCurve]) -> str:
    """A preset's one or two words, with its settings if they are unusual or another curve is of that preset too."""
    medium, name = _medium_name(curve), _name(curve, curves)
    if medium not in SHORT_NAMES:
        return name
    has_a_sibling = any(other is not curve and _medium_name(other) == medium for other in curves)
    settings = dict(curve.identifiers)
    is_off_threshold = medium in CLUSTERS and settings.get("p") != CLUSTERS[medium].threshold
    if has_a_sibling or is_off_threshold or settings.get("level") is not None or settings.get("hole_sigma"):
        return name.replace(TITLES[medium], SHORT_NAMES[medium])
    return SHORT_NAMES[medium]


def told_apart(kept: Sequence[KeptCurve], running: Sequence[KeptCurve]) -> list[Plotted]:
    """The kept curves and then the running ones, with colours and names. The running ones choose colours first."""
    running_colours = colours_of([_medium_name(curve) for curve in running])
    kept_colours = colours_of([_medium_name(curve) for curve in kept], taken=running_colours)
    curves = [*kept, *running]
    return [
        Plotted(curve, colour, _name(curve, curves), _short_name(curve, curves))
        for curve, colour in zip(curves, kept_colours + running_colours, strict=True)
    ]
