"""The named choices that settings take. They are here, with no heavy import, so that the command line can list them."""

from typing import Literal

Rule = Literal["residence", "attempt"]  # a walker waits and then always moves; or tries at a steady rate, and may fail
Clock = Literal["time", "steps"]
Mode = Literal["follow", "release"]  # a few walkers with trails; or a crowd from one site
Viewpoint = Literal["inside", "solid"]  # in 3D: among the holes, which are drawn solid; or outside a block
Cutout = Literal["none", "half", "quarter"]  # the part that is removed from the solid view's block
PathColouring = Literal["time", "residence", "heat", "time_spent"]  # the last two are heat maps: of visits, and of time
Motion = Literal["none", "build", "pullback", "orbit"]
