"""Paths as data: how quickly they reach Python, and the time-averaged MSD beside trackpy's and tidynamics'.

It also checks that trackpy gives our time-averaged MSD from an export, and that VTK reads the VTP.
"""

import resource
import tempfile
import time
from pathlib import Path

import numpy as np

import sierpinski
from sierpinski.engine.simulation.path_statistics import Question, finished, statistics_of
from sierpinski.engine.simulation.scene import Experiment
from sierpinski.engine.simulation.simulation import crowd_of
from sierpinski.engine.walk.settings import WalkSettings
from sierpinski.main import main as command


def timed(work):
    began = time.perf_counter()
    result = work()
    return result, time.perf_counter() - began


def check_exports(folder):
    import pandas as pd
    import trackpy
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPolyDataReader

    for name in ("paths.csv", "paths.vtp"):
        options = ["--until", "2000", "--every", "0.5", "--absolute"]
        assert command(["trajectories", "percolation", *options, "--out", str(folder / name)]) == 0
    table = pd.read_csv(folder / "paths.csv")
    theirs = trackpy.imsd(table, mpp=1, fps=2, max_lagtime=200)
    ours = sierpinski.trajectories("percolation", until=2000, every=0.5).time_averaged_msd(theirs.index)
    print(f"trackpy's MSD of the CSV differs from ours by {abs(theirs.to_numpy().T / ours.msd - 1).max():.1e} at most")
    reader = vtkXMLPolyDataReader()
    reader.SetFileName(str(folder / "paths.vtp"))
    reader.Update()
    lines = reader.GetOutput()
    is_same = np.array_equal(vtk_to_numpy(lines.GetPoints().GetData()), table[["x", "y", "z"]])
    print(f"VTK reads {lines.GetNumberOfLines()} lines from the VTP; their points are the CSV's: {is_same}")


def main():
    sierpinski.trajectories("carpet", until=10, every=1).time_averaged_msd()
    _, seconds = timed(lambda: sierpinski.trajectories("carpet", walkers=10_000, until=999, every=1))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"10,000 walkers at 1,000 times: {seconds:.2f} s, and {gigabytes:.2f} GB in the whole process")
    hops = sierpinski.trajectories("carpet", walkers=1, until=3.2e6)
    print(f"time-averaged MSD of {len(hops.t[0]):,} hops: {timed(hops.time_averaged_msd)[1]:.2f} s")
    replay = crowd_of(Experiment(WalkSettings(hops.medium)), 0, trails=False).replay(0)
    question = Question(0, hops.until, 9, (10, 1e4))
    finished(statistics_of(replay, question, with_squares=True))
    _, seconds = timed(lambda: finished(statistics_of(replay, question, with_squares=True)))
    print(f"all that Inspect plots and lists of that path, once it has been replayed: {seconds:.2f} s")

    import pandas as pd
    import tidynamics
    import trackpy

    path = sierpinski.trajectories("carpet", walkers=1, until=999_999, every=1)
    table, positions = pd.DataFrame(path.table()), path.positions[0].astype(float)
    ours = min(timed(path.time_averaged_msd)[1] for _ in range(3))
    rivals = {"tidynamics": lambda: tidynamics.msd(positions), "trackpy": lambda: trackpy.msd(table, 1, 1, len(table))}
    print(f"time-averaged MSD of 10⁶ samples, at the plotted lags: {1000 * ours:.0f} ms")
    for name, work in rivals.items():
        print(f"  {min(timed(work)[1] for _ in range(3)) / ours:.0f} times as quick as {name}, which gives every lag")
    with tempfile.TemporaryDirectory() as folder:
        check_exports(Path(folder))
