"""The order in which a talk goes through a tour. Backup scenes are outside the running order. Indices are from 0."""

from collections.abc import Sequence
from typing import NamedTuple

from sierpinski.engine.files.scenes import Table
from sierpinski.engine.files.tours import Slide


def running_order(slides: Sequence[Slide]) -> list[int]:
    """The indices of the scenes that are not backups. A tour of backups alone runs through them all."""
    return [index for index, slide in enumerate(slides) if not slide.is_a_backup] or list(range(len(slides)))


def onwards(slides: Sequence[Slide], index: int, direction: int) -> list[int]:
    """The indices in the running order after `index`, or with a `direction` of -1 before it, the nearest first."""
    return [other for other in running_order(slides)[::direction] if (other - index) * direction > 0]


class Bookmark(NamedTuple):
    """A place in a tour. It stays with its scene while the tour is edited."""

    table: Table  # the scene's own, which a change of its words keeps
    was_at: int

    @classmethod
    def at(cls, slides: Sequence[Slide], index: int) -> "Bookmark":
        return cls(slides[index].table, index)

    def index_in(self, slides: Sequence[Slide]) -> int:
        """Where its scene is now, or if that has gone, the scene that took its place."""
        found = (index for index, slide in enumerate(slides) if slide.table is self.table)
        return next(found, max(0, min(self.was_at, len(slides) - 1)))


class Prompts(NamedTuple):
    """The three texts of the speaker's view."""

    place: str
    notes: str
    next_scene: str


def prompts(slides: Sequence[Slide], tour_name: str, index: int | None, way_back: int | None) -> Prompts:
    """What the speaker is told at a scene, or with None, at a view of their own.

    At a backup, `way_back` is the scene that the talk goes back to.
    """
    order, is_a_scene = running_order(slides), index is not None and index < len(slides)
    place, notes = "This view", ""
    if index is not None and is_a_scene:
        of_what = f"of {order[-1] + 1}, in {tour_name or 'the standard tour'}" if index in order else "is a backup"
        place, notes = f"Scene {index + 1} {of_what}", slides[index].notes
    if way_back is not None and way_back < len(slides):
        return Prompts(place, notes, f"← or → goes to scene {way_back + 1}: {slides[way_back].title}")
    following: list[str] = []
    for later in onwards(slides, -1 if index is None else index, 1):
        if not slides[later].problem:
            return Prompts(place, notes, " ".join([*following, f"Next: {slides[later].title}"]))
        following.append(f"Scene {later + 1} cannot be shown.")
    return Prompts(place, notes, " ".join([*following, "This is the last scene."]))
