"""Settings that are declared once, as the fields of a frozen dataclass.

    @dataclass(frozen=True)
    class Example(Declared):
        dye: bool = False
        cut: Annotated[float, Between(0, 1)] = 0.5
        cutout: Literal["none", "half"] = "none"

Such a field is checked whenever the class is made or changed, and is read from and written to tours and run files
under its own name. Its type may be bool, int, float, str, a Literal, `tuple[X, ...]` of one of those, or any of them
`| None`. A field of any other type must be marked `Stored` or `NOT_A_SETTING`, so that none is dropped in silence.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeAlias, TypeVar

import numpy as np

from sierpinski.engine.errors import InputError, concerning, number, whole

Value: TypeAlias = Any  # A setting's value. Its declaration, and not the type checker, says what it may be.
_Marker = TypeVar("_Marker")
_LARGEST_WHOLE = 2**63 - 1  # the largest integer that TOML holds


class Between(NamedTuple):
    """The range of a number, or of each number in a tuple. Its ends are included."""

    low: float = -math.inf
    high: float = math.inf


class Among(NamedTuple):
    """The values that are allowed, where they are not known until the program runs and so cannot be a Literal."""

    values: Collection[object]


class AtMost(NamedTuple):
    """The greatest length of a text or a tuple."""

    length: int


class Called(NamedTuple):
    """How error messages name the setting, such as "the number of walkers". By default it is the field's name."""

    words: str


class SavedAs(NamedTuple):
    """The setting's key in files, where that is not the field's name."""

    key: str


class Stored(NamedTuple):
    """Marks a setting that has its own conversion to and from files.

    `read` checks and converts what a file holds, and `write` is the reverse.
    """

    read: Callable[[Value], object]
    write: Callable[[Value], object]


RESETS_WITH_THE_MEDIUM = "goes back to its default when another medium is chosen"
NOT_A_SETTING = "is neither checked nor saved here"


@dataclass(frozen=True)
class Setting:
    """One declared field. `kind` is its type, without any `| None`, and `markers` are those in its `Annotated`."""

    name: str
    kind: object
    is_optional: bool
    default: object
    markers: tuple[object, ...]

    def marker(self, kind: type[_Marker]) -> _Marker | None:
        return next((marker for marker in self.markers if isinstance(marker, kind)), None)

    @property
    def key(self) -> str:
        """The setting's key in tours and run files."""
        saved_as = self.marker(SavedAs)
        return saved_as.key if saved_as else self.name

    def checked(self, value: object, words: str = "") -> Value:
        """Validate `value` and convert it to the declared type.

        Raises InputError, which calls the setting by `words` if they are given.
        """
        if (value is None and self.is_optional) or self.marker(Stored) is not None:
            return value
        called = self.marker(Called)
        words = words or (called.words if called else self.name.replace("_", " "))
        if typing.get_origin(self.kind) is not tuple:
            return self._checked_as(self.kind, value, words)
        if not isinstance(value, list | tuple):
            raise InputError(f"{words} must be a list, not {value!r}")
        if (most := self.marker(AtMost)) and len(value) > most.length:
            raise InputError(f"{words} must be a list of at most {most.length}, not of {len(value)}")
        return tuple(self._checked_as(typing.get_args(self.kind)[0], item, "each entry") for item in value)

    def _checked_as(self, kind: object, value: object, words: str) -> object:
        low, high = self.marker(Between) or Between()
        among, most = self.marker(Among), self.marker(AtMost)
        if among or typing.get_origin(kind) is Literal:
            return _one_of(list(among.values if among else typing.get_args(kind)), value, words)
        if kind is int:
            return whole(words, value, int(max(low, -_LARGEST_WHOLE)), int(min(high, _LARGEST_WHOLE)))
        if kind is float:
            return number(words, value, low, high)
        if kind is bool:
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{words} must be true or false, not {value!r}")
            return bool(value)
        if kind is str:
            if not isinstance(value, str) or (most and len(value) > most.length):
                raise InputError(f"{words} must be text" + (f" of at most {most.length} characters" if most else ""))
            return value
        raise TypeError(f"{self.name} is a {kind}, which files cannot hold: mark it Stored or NOT_A_SETTING")


_settings_by_class: dict[type, tuple[Setting, ...]] = {}


def _one_of(allowed: list[object], value: object, words: str) -> object:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value not in allowed:
        raise InputError(f"{words} must be one of {', '.join(map(str, allowed))}, not {value!r}")
    return allowed[allowed.index(value)]


def _setting(field: dataclasses.Field[object], hint: object) -> Setting:
    markers: list[object] = []
    is_optional = False
    while (origin := typing.get_origin(hint)) in (Annotated, typing.Union, types.UnionType):
        hint, *others = typing.get_args(hint)
        if origin is Annotated:
            markers += others
        else:
            is_optional = types.NoneType in others
    return Setting(field.name, hint, is_optional, field.default, tuple(markers))


def settings_of(owner: type) -> tuple[Setting, ...]:
    """The declared fields of a dataclass."""
    if owner not in _settings_by_class:
        hints = typing.get_type_hints(owner, include_extras=True)
        declared = (_setting(field, hints[field.name]) for field in dataclasses.fields(owner))
        _settings_by_class[owner] = tuple(setting for setting in declared if NOT_A_SETTING not in setting.markers)
    return _settings_by_class[owner]


def read_values(owner: type, table: Mapping[str, object]) -> dict[str, Value]:
    """Read and validate a class's settings from a file's table, and return them by field name.

    An InputError carries the key at fault.
    """
    values = {}
    for setting in (setting for setting in settings_of(owner) if setting.key in table):
        stored, given = setting.marker(Stored), table[setting.key]
        with concerning(setting.key):
            values[setting.name] = stored.read(given) if stored else setting.checked(given, "it")
    return values


@dataclass(frozen=True)
class Declared:
    """The base of a frozen dataclass whose fields are settings."""

    def __post_init__(self) -> None:
        for setting in settings_of(type(self)):
            with concerning(setting.key):
                object.__setattr__(self, setting.name, setting.checked(getattr(self, setting.name)))

    def to_table(self) -> dict[str, object]:
        """Every setting as a plain value, by its key. TOML has no None, so a setting that is None is left out."""
        table = {}
        for setting in settings_of(type(self)):
            stored, value = setting.marker(Stored), getattr(self, setting.name)
            if value is not None:
                plain = stored.write(value) if stored else value
                table[setting.key] = list(plain) if isinstance(plain, tuple) else plain
        return table

    def on_another_medium(self) -> Self:
        """A copy in which each setting that is marked RESETS_WITH_THE_MEDIUM has its default."""
        resetting = [setting for setting in settings_of(type(self)) if RESETS_WITH_THE_MEDIUM in setting.markers]
        return dataclasses.replace(self, **{setting.name: setting.default for setting in resetting})
