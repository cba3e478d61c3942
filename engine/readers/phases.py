"""Which of a picture's values conduct, and the notes that say so."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sierpinski.engine.errors import InputError, concerning, flag, number
from sierpinski.engine.readers.colours import brightness_of, equally_bright
from sierpinski.engine.readers.contents import Contents, listing, share_in_words, shares_of, value_in_words
from sierpinski.engine.readers.picture import Picture

_SET_BIT = (1, 255)  # in a one-bit picture, either value selects the set bits


def _numbers(name: str, given: object) -> tuple[float, ...]:
    if isinstance(given, np.ndarray | np.generic):
        given = given.tolist()
    listed = list(given) if isinstance(given, list | tuple | set | range) else [given]
    if not listed:
        raise InputError(f"{name} must have at least one value")
    return tuple(number(name, int(value) if isinstance(value, bool) else value) for value in listed)


@dataclass(frozen=True)
class PhaseChoice:
    """The user's choice of which values conduct.

    At most one of `phase`, `label` and `threshold` is given. With none, the lighter of two tones conducts.
    """

    phase: tuple[float, ...] = ()  # values; for colours and palettes, their brightness
    label: tuple[float, ...] = ()  # what the file stores, which for a palette is an index
    threshold: tuple[float, ...] = ()  # the lowest and the highest value
    invert: bool = False

    @classmethod
    def checked(
        cls, phase: object = None, label: object = None, threshold: object = None, invert: object = False
    ) -> "PhaseChoice":
        """Make a validated choice of phase from what a user typed, or passed to `medium`."""
        lists: dict[str, tuple[float, ...]] = {}
        for key, given in {"phase": phase, "label": label, "threshold": threshold}.items():
            if given is not None:
                with concerning(key):
                    if lists:
                        raise InputError(f"give a {next(iter(lists))} or a {key}, not both")
                    lists[key] = _numbers(f"the {key}", given)
        ends = lists.get("threshold", ())
        if ends and (len(ends) != 2 or ends[0] > ends[1]):
            raise InputError("the threshold must be LO:HI, with LO no greater than HI", key="threshold")
        with concerning("invert"):
            return cls(lists.get("phase", ()), lists.get("label", ()), ends, flag("invert", invert))

    def to_table(self) -> dict[str, object]:
        """Plain values for a tour or a run file, which `checked` takes back."""
        lists = {"phase": self.phase, "label": self.label, "threshold": self.threshold}
        table: dict[str, object] = {key: list(values) for key, values in lists.items() if values}
        if self.invert:
            table["invert"] = True
        return table

    @property
    def key(self) -> str | None:
        """The name of the option that was given, if one was."""
        return next(iter(self.to_table()), None)


def _equal_to_any(array: np.ndarray, values: Iterable[float]) -> np.ndarray:
    cells = np.zeros(array.shape, bool)
    for value in values:
        cells |= array == value
    return cells


def _as_held(value: float, picture: Picture, contents: Contents, key: str) -> float:
    """The value stored in the picture that matches one that the user typed. Raises InputError if there is none."""
    if contents.values is None:
        if not (picture.values == value).any():
            raise InputError(f"no site has the {key} {value_in_words(value)}; the picture holds {contents}", key=key)
        return value
    for held in contents.values:
        if value_in_words(held) == value_in_words(value):  # fractions are listed to six digits
            return value if value in contents.values else held
        if picture.one_bit and held and value in _SET_BIT:
            return held
    advice = "; --label takes the palette's indices" if value in picture.palette else ""
    raise InputError(f"no site has the {key} {value_in_words(value)}; the picture holds {contents}{advice}", key=key)


def _by_label(picture: Picture, contents: Contents, labels: tuple[float, ...]) -> np.ndarray:
    if picture.indices is None:
        if picture.coloured:
            raise InputError("the picture stores colours, not indices into one palette: use --phase", key="label")
        return _equal_to_any(picture.values, [_as_held(label, picture, contents, "label") for label in labels])
    for label in labels:
        if label not in picture.palette:
            known = listing(contents.indices) if contents.indices else f"up to {max(picture.palette)}"
            raise InputError(f"no site has the label {value_in_words(label)}; the labels are {known}", key="label")
    return _equal_to_any(picture.indices, labels)


def _by_threshold(picture: Picture, low: float, high: float) -> np.ndarray:
    if picture.one_bit and low > 0 and any(low <= value <= high for value in _SET_BIT):
        return picture.values > 0
    return (picture.values >= low) & (picture.values <= high)


def has_two_tones(contents: Contents) -> bool:
    """Whether the picture can be read with no choice from the user."""
    few_values = contents.values is not None and len(contents.values) in (1, 2)
    return (contents.two_tone or few_values) and not contents.undefined


def _middle(contents: Contents) -> float:
    return (contents.low + contents.high) / 2 if contents.low < contents.high else 0


def _by_lightness(picture: Picture, contents: Contents) -> np.ndarray:
    if has_two_tones(contents):
        return (picture.values > _middle(contents)) != picture.high_is_dark
    how = "--threshold LO:HI" if contents.values is None else "--phase VALUE or --threshold LO:HI"
    if contents.indices:
        how += f", or with --label from its palette's indices {listing(contents.indices)}"
    undefined = ", and sites that are NaN or infinite" if contents.undefined else ""
    raise InputError(f"the picture holds {contents}{undefined}: choose what conducts with {how}")


def select(picture: Picture, contents: Contents, choice: PhaseChoice) -> np.ndarray:
    """A boolean mask of the sites that conduct under this choice.

    `picture` may be a part of the one that has these `contents`.
    """
    if not choice.label and (twins := equally_bright(picture.colours)):
        advice = "choose with --label" if picture.palette else "recolour one"
        raise InputError(f"the picture has the equally bright colours #{twins[0]:06x} and #{twins[1]:06x}: {advice}")
    if choice.label:
        cells = _by_label(picture, contents, choice.label)
    elif choice.phase:
        cells = _equal_to_any(picture.values, [_as_held(value, picture, contents, "phase") for value in choice.phase])
    elif choice.threshold:
        cells = _by_threshold(picture, *choice.threshold)
    else:
        cells = _by_lightness(picture, contents)
    if choice.invert:
        cells = ~cells
        if contents.undefined:
            cells &= np.isfinite(picture.values)
    return cells


def _named(noun: str, plural: str, values: Iterable[float]) -> str:
    words = [value_in_words(value) for value in values]
    return f"the {noun if len(words) == 1 else plural} {', '.join(words)}"


def _as_asked(picture: Picture, contents: Contents, choice: PhaseChoice) -> str:
    if choice.threshold:
        low, high = choice.threshold
        return f"values from {value_in_words(low)} to {value_in_words(high)}"
    if choice.label:
        return _named("stored value", "stored values", choice.label)
    if choice.phase:
        return _named("value", "values", choice.phase)
    side = "below" if picture.high_is_dark else "above"
    return f"values {side} {_middle(contents):g} (a cut that removes JPEG noise)"


def what_conducts(picture: Picture, contents: Contents, choice: PhaseChoice, cells: np.ndarray) -> str:
    """A few words on the `cells` that `select` gave, in terms of what the file stores."""
    if picture.indices is not None and (indices := shares_of(picture.indices[cells])):
        brightness = ", ".join(map(value_in_words, shares_of(picture.values[cells]) or ()))
        return f"{_named('stored index', 'stored indices', indices)}, of brightness {brightness}"
    if choice.threshold or contents.values is None or contents.two_tone or choice.label:
        return ("all but " if choice.invert else "") + _as_asked(picture, contents, choice)
    held = np.array(list(contents.values), picture.values.dtype)
    samples = Picture(held, high_is_dark=picture.high_is_dark, one_bit=picture.one_bit)
    values = held[select(samples, contents, choice)].tolist()
    if not values:
        return "nothing"
    if picture.one_bit:
        return "the value " + " and ".join("1 (True)" if value else "0 (False)" for value in values)
    if colours := [f"#{colour:06x}" for colour in sorted(picture.colours) if brightness_of(colour) in values]:
        return f"the colour {', '.join(colours)}, of brightness {', '.join(map(value_in_words, values))}"
    return _named("value", "values", values)


def _label_would_differ(picture: Picture, choice: PhaseChoice, cells: np.ndarray) -> bool:
    """Whether the same numbers, taken as a palette's indices, would choose other sites."""
    if picture.indices is None or not (choice.phase or choice.threshold):
        return False
    if choice.phase:
        by_index = _equal_to_any(picture.indices, choice.phase)
    else:
        by_index = (picture.indices >= choice.threshold[0]) & (picture.indices <= choice.threshold[1])
    return bool(by_index.any()) and not np.array_equal(by_index != choice.invert, cells)


def conducting(picture: Picture, contents: Contents, choice: PhaseChoice) -> tuple[np.ndarray, list[str]]:
    """A mask of a whole picture's conducting sites, and notes that say which they are.

    Raises InputError if there are none.
    """
    cells = select(picture, contents, choice)
    count = np.count_nonzero(cells)
    if not count:
        message = f"nothing conducts: the picture holds {contents}. Choose another phase, or invert it"
        raise InputError(message, key=choice.key)
    notes = []
    if contents.undefined:
        notes.append(f"{share_in_words(contents.undefined)} of the sites are NaN or infinite, and do not conduct.")
    if _label_would_differ(picture, choice, cells):
        notes.append(f"--{choice.key} goes by brightness. For the stored indices, which differ here, use --label.")
    what = what_conducts(picture, contents, choice, cells)
    notes.append(f"Conducting: {what}, which is {share_in_words(count / cells.size)} of the sites.")
    return cells, notes
