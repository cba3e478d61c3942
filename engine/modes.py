"""The named choices that settings take. They are here, with no heavy import, so that the command line can list them."""

from typing import Literal

Rule = Literal["residence", "attempt"]  # a walker waits and then always moves; or tries at a steady rate, and may fail
Clock = Literal["time", "steps"]
# A few walkers with trails; a crowd from one site; or a crowd from all over the medium, whose own ⟨R²⟩ is fitted
Mode = Literal["follow", "release", "ensemble"]
# In 3D: among the holes, which are drawn solid; outside a block, opaque or not; the walls near a path; or no medium
Viewpoint = Literal["inside", "solid", "see_through", "walls", "hidden"]
Cutout = Literal["none", "half", "quarter"]  # the part that is removed from the solid view's block
PathColouring = Literal["time", "residence", "heat", "time_spent"]  # the last two are heat maps: of visits, and of time
Motion = Literal["none", "build", "pullback", "orbit"]
Layout = Literal["both", "scene", "plot"]  # what fills the window, a slide or a film
DECK_SUFFIXES = (".pptx", ".pdf")  # the files that hold a whole tour, with a slide for each scene
SHORTEST_SECONDS, LONGEST_SECONDS = 0.1, 600  # for which a scene can play, in a film or a deck
