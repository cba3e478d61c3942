"""How the window is laid out: for someone at a desk, or for an audience. The talk chooses, and views only read it."""

from typing import NamedTuple


class Layout(NamedTuple):
    """The settings that differ between the window at a desk and in a talk.

    Attributes:
        has_controls: Whether menus, buttons, tabs and hints are shown.
        shows_slides: Whether pages are made for an audience, with fewer words and charts.
        scene_magnification: The size of the scene's lines and text, as a factor.
        page_room: The width and height in pixels that a page needs for text at scale 1. Less room means larger text.
    """

    has_controls: bool
    shows_slides: bool
    scene_magnification: float
    page_room: tuple[int, int]


DESK = Layout(has_controls=True, shows_slides=False, scene_magnification=1.0, page_room=(490, 620))
TALK = Layout(has_controls=False, shows_slides=True, scene_magnification=1.5, page_room=(290, 360))
