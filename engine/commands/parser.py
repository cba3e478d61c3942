"""The command line's grammar. It imports nothing heavy, so that help and mistakes answer at once."""

import argparse
import difflib
import math
import os
from collections.abc import Callable, Sequence
from typing import NoReturn, get_args

from sierpinski import resources
from sierpinski.engine import modes
from sierpinski.engine.errors import InputError
from sierpinski.engine.version import VERSION

_MEDIUM = (
    f"{', '.join(resources.table('presets.toml'))}, or the path of a picture, volume, table, zip or folder of slices"
)
COMMANDS = {
    "measure": "walk an ensemble and fit d_w and D0",
    "curve": "the exact mean squared displacement and its fit, with no walkers",
    "conductivity": "the effective conductivity of a finite level or a picture",
    "levels": "conductivity against size, exactly and by the paper's scaling formula",
    "escape": "the mean time to get each distance from the start: why the walk is slow",
    "returns": "the chance of being on the same site later, and the spectral dimension",
    "look-alikes": "traps and memory with the medium's own law, and how they differ from it",
    "distribution": "the distribution of displacements, beside the Gaussian",
    "trajectories": "write the paths of the walkers that the window shows",
    "rock": "porosity, conductivity and formation factor of fractal porous rock",
    "reproduce": "regenerate the paper's figures and tables",
    "render": "film a scene as MP4 or GIF, picture it as PNG, or make a tour a PPTX or PDF deck",
    "check": "try drawing, walking and filming on this computer, and print what works",
}
_STANDARD_TOUR = str(resources.FOLDER / "tour.toml")
_TYPO_LIKENESS = 0.8  # the similarity to a command above which a word is taken for a typo, and not for a medium


class _Parser(argparse.ArgumentParser):
    """An argument parser that raises InputError where argparse would print its usage and exit."""

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def real(text: str) -> float:
    """Parse an argument as a finite number."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def count(text: str) -> int:
    """Parse an argument as a whole number, which may be written as 1e8."""
    if text.isdecimal():  # a large seed would lose digits as a float
        return int(text)
    if not real(text).is_integer():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
    return int(real(text))


def _pair(separator: str, example: str, kind: Callable[[str], float]) -> Callable[[str], tuple[float, ...]]:
    """An argument type that parses two numbers with `separator` between them."""

    def parse(text: str) -> tuple[float, ...]:
        parts = text.lower().split(separator)
        if len(parts) != 2:
            raise argparse.ArgumentTypeError(f"{text!r} is not of the form {example}")
        return tuple(map(kind, parts))

    return parse


def _reals(text: str) -> list[float]:
    return [real(part) for part in text.split(",")]


def _counts(text: str) -> list[int]:
    return [count(part) for part in text.split(",")]


def _axis(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _add_medium_options(parser: argparse.ArgumentParser, also: str = "") -> None:
    """Add the MEDIUM argument and the options that describe a medium and its walk.

    `also` ends the help for MEDIUM, with whatever else this command takes in its place.
    """
    parser.add_argument("medium", nargs="?", default="carpet", metavar="MEDIUM", help=_MEDIUM + also)
    add = parser.add_argument_group("medium").add_argument
    add("--level", type=count, metavar="N", help="a periodic level of a fractal (default: infinite)")
    add("--hole-sigma", type=real, metavar="S", help="the holes' conductivity (default: 0)")
    add("--generator", action="store_true", default=None, help="iterate the picture as a generator")
    add("--phase", type=_reals, metavar="V[,V]", help="the picture's values that conduct")
    add("--label", type=_reals, metavar="N[,N]", help="or the palette indices that conduct")
    add("--threshold", type=_pair(":", "LO:HI", real), metavar="LO:HI", help="or the range that conducts")
    add("--invert", action="store_true", default=None, help="swap what conducts and what does not")
    add("--boundary", choices=("mirror", "periodic"), help="how a picture is tiled (default: mirror)")
    add("--shape", metavar="X,Y,Z", help="the size of raw data, or of a volume written as text")
    add("--dtype", metavar="TYPE", help="the type of raw data: uint8, uint16, uint16be, float32 and so on")
    add("--fastest", choices=("x", "z"), help="the axis that runs fastest in raw data or a list (default: x)")
    add("--dataset", metavar="NAME", help="which array or stack, where there are several")
    add("--crop", metavar="X0:X1,Y0:Y1[,Z0:Z1]", help="read only this piece (from 0, end excluded)")
    add("--p", type=real, help="percolation's share of kept sites (default: the threshold)")
    add("--lattice-seed", type=count, metavar="K", help="which percolation lattice (default: 1)")
    parser.add_argument("--rule", choices=get_args(modes.Rule), help="the walk rule (default: residence)")
    parser.add_argument("--seed", type=count, metavar="K", help="the walkers' seed (default: 1)")


def _add_scene_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser, "; a run file; a tour's file; or tour, for the standard one")
    add = parser.add_argument_group("scene").add_argument
    add("--mode", choices=get_args(modes.Mode), help="a few walkers; a crowd from one site; or one from everywhere")
    add("--layout", choices=get_args(modes.Layout), help="the scene, the plot, or both (default: both)")
    add("--walkers", type=count, metavar="N", help="how many walkers are shown")
    add("--pace", type=real, metavar="T", help="units of time in a second (default: 16)")
    add("--versus", nargs="?", const="free", metavar="MEDIUM", help="side by side (default: the free lattice)")
    add("--cutaway", action="store_true", default=None, help="the same as --cutout half")
    add("--viewpoint", choices=get_args(modes.Viewpoint), help="how a 3D medium is seen (default: as suits it)")
    add("--cutout", choices=get_args(modes.Cutout), help="what is cut out of the solid view")
    add("--ride", action=argparse.BooleanOptionalAction, help="in 3D, the camera follows one walker")
    add("--dye", action="store_true", default=None, help="in 2D, show a release as its density")
    add("--theme", choices=("dark", "light"))


def _add_threads_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=count, metavar="N", help="(default: one for each core)")


def _add_json_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, and nothing else")


def _add_export_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--export", metavar="FILE", action="append", default=[], help="also write .csv, .json, .png, .svg or .pdf")
    add("--panels", choices=("both", "upper", "lower"), default="both", help="a figure's panels (default: both)")
    add("--proportions", choices=("paper", "slide"), default="paper", help="a figure's shape (default: paper)")
    add("--theme", choices=("dark", "light"), help="a figure's colours (default: light)")
    add("--no-title", action="store_true", help="leave out a figure's title")
    add("--no-notes", action="store_true", help="leave out the notes under a figure")


def _add_fit_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--fit", type=_pair(":", "T0:T1", real), metavar="T0:T1", help="the fit window (default: 10:1e4)"
    )


def _add_curve_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser)
    _add_fit_option(parser)
    _add_export_options(parser)
    _add_threads_option(parser)
    _add_json_option(parser)


def _add_measure_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser, "; or a run file, to report or continue")
    add = parser.add_argument
    add("others", nargs="*", metavar="RUN_FILE", help="more run files, to put on one plot with the first")
    add("--clock", choices=get_args(modes.Clock), help="count time, or steps as in Table II (default: time)")
    _add_fit_option(parser)
    budget = parser.add_mutually_exclusive_group().add_argument
    budget("--seconds", type=real, metavar="S", help="walk for this long (default: 5)")
    budget("--steps", type=count, metavar="N", help="or to this many moves, for a reproducible result")
    add("--scheduler", metavar="ADDRESS", help="send the batches to a Dask cluster")
    add("--save", metavar="RUN_FILE", help="save the run, with a checkpoint every few seconds")
    _add_export_options(parser)
    _add_threads_option(parser)
    _add_json_option(parser)


def _add_conductivity_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser)
    add = parser.add_argument
    add("--method", choices=("exact", "walk", "scaling"), default="exact")
    add("--axis", type=_axis, metavar="AXIS", help="x, y or z, or 0, 1 or 2 (default: all)")
    add("--seconds", type=real, default=10.0, metavar="S", help="for walk and scaling (default: 10)")
    _add_threads_option(parser)
    _add_json_option(parser)


def _add_levels_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser)
    parser.add_argument("--seconds", type=real, default=5.0, metavar="S", help="to measure d_w and D0 (default: 5)")
    _add_threads_option(parser)
    _add_json_option(parser)


def _add_further_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser)
    budget = parser.add_mutually_exclusive_group().add_argument
    budget("--seconds", type=real, metavar="S", help="walk for this long (default: 5)")
    budget("--walks", type=count, metavar="N", help="or to this many walks, for a reproducible result")
    _add_export_options(parser)
    _add_threads_option(parser)
    _add_json_option(parser)


def _add_escape_options(parser: argparse.ArgumentParser) -> None:
    _add_further_options(parser)
    parser.add_argument("--farthest", type=count, metavar="R", help="the limit of r (default: as far as is quick)")


def _add_returns_options(parser: argparse.ArgumentParser) -> None:
    _add_further_options(parser)
    parser.add_argument("--until", type=count, default=1000, metavar="T", help="from 100 to 1e4 (default: 1000)")


def _add_distribution_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser)
    add = parser.add_argument
    add("--time", type=_counts, default=[1000], metavar="T[,T]", help="up to four times to sample at (default: 1000)")
    add("--walks", type=count, default=400_000, metavar="N", help="the number of walks (default: 4e5)")
    _add_export_options(parser)
    _add_json_option(parser)


def _add_trajectories_options(parser: argparse.ArgumentParser) -> None:
    _add_medium_options(parser, "; or a run file")
    add = parser.add_argument
    add("--out", required=True, metavar="FILE", help=".csv, .vtp or .npz; or .svg, .pdf or .png to draw the first path")
    add("--walkers", type=count, metavar="N", help="how many (default: as the mode shows)")
    add("--until", type=real, metavar="T", help="the time at which the paths end (default: a run file's, or 1000)")
    add("--every", type=real, metavar="DT", help="sample at equal times, as trackpy assumes (default: at each hop)")
    add("--absolute", action="store_true", help="the medium's own coordinates, and not displacements")
    add("--mode", choices=get_args(modes.Mode), help="as in the window; ensemble starts them all over the medium")


def _add_rock_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--D", type=real, required=True, help="the mass dimension of the connected pore space")
    add("--d-w", "--dw", type=real, required=True, help="the walk dimension")
    add("--D0", type=real, required=True, help="the diffusion coefficient at the scale xi0")
    add("--xi0", type=real, default=1.0, help="the smallest fractal length (default: 1)")
    add("--L", type=real, required=True, help="the sample's size, in the units of xi0")
    add("--sigma-e", type=real, default=1.0, help="the electrolyte's conductivity (default: 1)")
    _add_json_option(parser)


def _add_reproduce_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", default="reproduction", metavar="DIR", help="(default: reproduction)")
    add("--seconds", type=real, default=220.0, metavar="S", help="the total walking time (default: 220)")
    add("--seed", type=count, default=1, metavar="K")
    _add_threads_option(parser)


def _add_render_options(parser: argparse.ArgumentParser) -> None:
    _add_scene_options(parser)
    add = parser.add_argument
    parser.set_defaults(medium=None)  # see _usual_medium_to_render
    add("--out", required=True, metavar="FILE", help="ending in .mp4, .gif or .png; or for a deck, .pptx or .pdf")
    add("--size", type=_pair("x", "WxH", count), default=(1920, 1080), metavar="WxH", help="(default: 1920x1080)")
    add("--seconds", type=real, metavar="S", help="each film's length (default: the scene's, 10, or all of Ensemble)")
    add("--until", type=real, metavar="T", help="the walkers' time at which the film ends, which sets the pace")
    add("--fps", type=count, metavar="N", help="frames in a second (default: 30; 20 for GIF; 24 in a deck)")
    add("--scene", type=count, metavar="N", help="which scene of a tour (default: 1, or in a deck all)")
    add("--no-plot", action="store_true", help="the same as --layout scene")
    add("--no-labels", action="store_true", help="leave the words, rings and scale bar off the scene")


_ADD_OPTIONS = {
    "measure": _add_measure_options,
    "curve": _add_curve_options,
    "conductivity": _add_conductivity_options,
    "levels": _add_levels_options,
    "escape": _add_escape_options,
    "returns": _add_returns_options,
    "look-alikes": _add_further_options,
    "distribution": _add_distribution_options,
    "trajectories": _add_trajectories_options,
    "rock": _add_rock_options,
    "reproduce": _add_reproduce_options,
    "render": _add_render_options,
    "check": _add_json_option,
}


def _command_parser(name: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"sierpinski {name}", description=COMMANDS[name], allow_abbrev=False)
    _ADD_OPTIONS[name](parser)
    return parser


def _window_parser() -> argparse.ArgumentParser:
    commands = "\n".join(f"  {name:14}{summary}" for name, summary in COMMANDS.items())
    parser = _Parser(
        prog="sierpinski",
        description="See and measure anomalous diffusion. With no command, opens the window.",
        epilog=f"commands, each with its own --help:\n{commands}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    _add_scene_options(parser)
    parser.add_argument("--present", action="store_true", help="full screen: the tour, or the scene that was asked for")
    parser.add_argument("--screen", type=count, metavar="N", help="the display to present on, from 1")
    parser.add_argument("--version", action="version", version=f"sierpinski {VERSION}")
    return parser


def _refuse_misspelt_command(word: str) -> None:
    close = difflib.get_close_matches(word.lower(), COMMANDS, n=1, cutoff=_TYPO_LIKENESS)
    if close and not os.path.exists(word):
        raise InputError(f"there is no command called {word!r}; did you mean {close[0]}?")


def _usual_medium_to_render(options: argparse.Namespace) -> str:
    """The MEDIUM of a `render` that names none: the standard tour for a deck, unless options describe a scene."""
    scene_parser = _Parser()
    _add_scene_options(scene_parser)
    describing = vars(scene_parser.parse_args([])).keys() - {"medium", "theme"}
    describes_a_scene = any(getattr(options, name) is not None for name in describing)
    return _STANDARD_TOUR if options.out.lower().endswith(modes.DECK_SUFFIXES) and not describes_a_scene else "carpet"


def _with_the_tour_found(options: argparse.Namespace) -> argparse.Namespace:
    """Replace the word `tour` with the standard tour's path, unless a file or folder has that name."""
    if options.medium == "tour" and not os.path.exists("tour"):
        options.medium = _STANDARD_TOUR
    return options


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The options that `arguments` give. The result's `command` is None for the window."""
    if arguments and arguments[0] in COMMANDS:
        command, *rest = arguments
        options = _command_parser(command).parse_intermixed_args(rest)
        options.command = command
        if command == "render":
            options.medium = _usual_medium_to_render(options) if options.medium is None else options.medium
            return _with_the_tour_found(options)
        return options
    if arguments:
        _refuse_misspelt_command(arguments[0])
    options = _window_parser().parse_args(arguments)
    options.command = None
    return _with_the_tour_found(options)
