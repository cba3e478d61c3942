"""A film always gets on, says how far it has got, and can be stopped."""

from dataclasses import replace

import pytest
from PIL import Image

import sierpinski
from sierpinski.engine.simulation.scene import Experiment, Scene, View
from sierpinski.engine.simulation.simulation import Simulation
from sierpinski.engine.walk.batch import run_batch
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.gui.films.recorder import record

# Nearly every walker starts in the hole, and stays there.
STUCK = Experiment(WalkSettings(sierpinski.medium("carpet", 1, hole_sigma=1e9)))


class AtOnce:
    """A pool that walks each batch when it is asked for, and fails where a stalled ensemble would go on for ever."""

    slots = 1

    def submit(self, settings, walks, stop):
        assert walks.start < 20_000, "stalled"
        return settings, walks

    def result(self, batch, timeout):
        return run_batch(*batch)


@pytest.mark.parametrize("rule", ["residence", "attempt"])
def test_walkers_that_hardly_move_still_count_as_work(rule):
    stuck = replace(STUCK, settings=replace(STUCK.settings, rule=rule))
    steps = 1.5e6  # where a gradual fit starts, and as many units of time as 150 walks last

    def walks_after(scene, act):
        simulation = Simulation(AtOnce())
        simulation.start(scene)
        for _ in range(100):
            act(simulation)
        simulation.play(False)
        return simulation.snapshot().runs[0].tally.walks

    for_a_film = walks_after(Scene(stuck), lambda simulation: simulation.collect_until(steps))
    for_a_slide = walks_after(Scene(stuck, paused=True, fit_steps=int(steps)), Simulation.catch_up)
    held_back = walks_after(Scene(replace(stuck, gradual=True)), Simulation.collect)
    assert 150 <= for_a_film == for_a_slide == held_back < 1.5 * 150  # a batch adds a half at most


def test_a_film_of_such_a_medium_ends(qapp, tmp_path):
    record(tmp_path / "a.png", Scene(STUCK), (320, 240), 0.1)
    assert Image.open(tmp_path / "a.png").size == (320, 240)


def test_walking_on_to_a_scenes_time_shows_progress_and_can_be_stopped(qapp, tmp_path):
    crowd = Experiment(WalkSettings(sierpinski.medium("carpet")), mode="release", walkers=5000)
    shares = []

    def progress(share):
        shares.append(share)
        if len(shares) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        record(tmp_path / "a.gif", Scene(crowd, View(layout="scene"), time=1e5), (320, 240), 0.1, progress=progress)
    assert 0 < shares[0] < shares[1] < shares[2] < 0.1 and not list(tmp_path.iterdir())
