"""The window's words say what its pictures are."""

import numpy as np
import pytest

from sierpinski.engine.errors import InputError
from sierpinski.engine.simulation.trajectory import HeatMap
from sierpinski.gui.scene.common.legends import heat_legend
from sierpinski.gui.state.display import Space
from support.driver import choose, control, settle, type_in, until


def test_a_refused_rock_has_no_curve_to_show_or_export(launch):
    window = launch()
    window.model.change_view(plot="rock")
    tab = window.tabs.open_tab
    until(lambda: tab.view.plots.charts)
    type_in(control(window, "D"), "7")
    until(lambda: not tab.view.plots.charts)
    with pytest.raises(InputError, match="D must be from 1 to 3"):
        tab.analysis.figure(window.model.inputs())


def test_a_heat_maps_colour_bar_says_that_it_is_logarithmic():
    heat = HeatMap(values=np.ones((2, 2)), corner=np.zeros(2), cell=1, is_time=False)
    assert heat_legend(heat, "heat").title.endswith("(log)")


def test_a_scans_sparse_pores_are_not_called_the_solid(launch, tmp_path):
    pores = np.zeros((12, 12, 12), bool)
    pores[5, 5, :] = pores[5, :, 5] = pores[:, 5, 5] = True
    np.save(tmp_path / "scan.npy", pores)
    renderer = launch(tmp_path / "scan.npy").scene_widget.renderer
    assert renderer.frame.display.space is Space.SOLID and renderer.panes_3d[0].key(renderer.frame).startswith(
        "The pore space"
    )


def test_a_new_fit_window_is_announced(launch):
    window = launch()
    choose(window.controls.medium, "percolation")
    settle(window)
    assert "The fit window is now 1,000 ≤ t ≤ 100,000" in window.messages.message
