"""The themes' colours by role, and the role of each shown walker's colour."""

from functools import cache
from typing import Any

from sierpinski import resources
from sierpinski.engine.charts.curves import colours_of
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.steady_crowd import TRACKED

_PALETTES = {2: "walkers", 3: "tubes"}  # of followed walkers, by dimension
_ARROW_COLOURS = ("pink", "green", "second", "violet", "first")  # of the walkers in Ensemble mode's small views
_FAINT_SHARE = 0.5  # of a colour, where the rest is the background's


def faint(role: str) -> str:
    """The role of a colour's faint form. It is opaque, since translucent lines are slow to draw."""
    return f"faint {role}"


def _mixed(colour: str, background: str) -> str:
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(background[1:]), strict=True)
    return "#" + bytes(round(_FAINT_SHARE * own + (1 - _FAINT_SHARE) * other) for own, other in channels).hex()


@cache
def theme_entries(name: str) -> dict[str, Any]:
    """A theme's table in themes.toml, with a role for each colour of a palette, and for each faint form."""
    entries = dict(resources.table("themes.toml")[name])
    for palette in (*_PALETTES.values(), "ramp"):
        entries |= {f"{palette} {index}": colour for index, colour in enumerate(entries[palette])}
    colours = {role: colour for role, colour in entries.items() if isinstance(colour, str)}
    return entries | {faint(role): _mixed(colour, entries["background"]) for role, colour in colours.items()}


def walker_colour(experiment: Experiment, pane: int, number: int) -> str:
    """The role of the colour that a shown walker has in the scene. Most of a crowd have their medium's."""
    if experiment.mode == "follow":
        palette = _PALETTES[experiment.medium.dim]
        return f"{palette} {number % len(theme_entries('dark')[palette])}"
    of_the_medium = colours_of([settings.medium.name for settings in experiment.all_settings])[pane]
    if experiment.mode == "ensemble" and number < TRACKED:
        return [role for role in _ARROW_COLOURS if role != of_the_medium][number]
    return of_the_medium
