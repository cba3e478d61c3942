"""Where the window is being used: at a desk, or before an audience. The talk chooses, and views only read it."""

from typing import NamedTuple


class Venue(NamedTuple):
    """The settings that differ between the window at a desk and in a talk. A film is drawn as a talk is.

    Attributes:
        has_controls: Whether menus, buttons, tabs and hints are shown.
        shows_slides: Whether pages are made for an audience, with fewer words.
        scene_magnification: The size of the scene's lines and text, as a factor.
        page_room: The width and height in pixels that a page needs for text at scale 1. Less room means larger text.
    """

    has_controls: bool
    shows_slides: bool
    scene_magnification: float
    page_room: tuple[int, int]

    def page_scale(self, width: int, height: int) -> float:
        """The scale of the text and lines on a page of this size in pixels."""
        needed_width, needed_height = self.page_room
        return min(width / needed_width, height / needed_height)


DESK = Venue(has_controls=True, shows_slides=False, scene_magnification=1.0, page_room=(490, 620))
TALK = Venue(has_controls=False, shows_slides=True, scene_magnification=1.5, page_room=(350, 400))
SCENE_SHARE_OF_A_SLIDE = 0.53  # of the width, beside a page
