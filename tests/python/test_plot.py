"""Drawing a result in a new figure, or in the user's Axes."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib import pyplot
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

import relnet

PENINSULA = {"network": "example:peninsula", "sources": "Minato"}
FLOW = {"network": "example:capacity-23", "between": (1, 23)}
CALLS = {
    "isolation": {**PENINSULA, "default_repair_days": 3, "samples": 500},
    "plan": {"network": "example:upgrade-12", "budget": 4, "budget_curve": True, "years": 1},
    "repair": {**PENINSULA, "closed": ["R19", "R07"], "crews": 1, "default_repair_days": 3},
    "compare": {"network": "grid:2x2", "p": [0.5, 0.9], "methods": ["exact", "bounds"]},
    "matrix": {"network": "grid:2x2", "p": 0.9, "places": [1, 2, 4]},
    "reliability": {"network": "example:bridge", "p": 0.9},
    "damage": {**FLOW, "grade": 2, "samples": 100},
}


@pytest.fixture(autouse=True)
def _closed_afterwards():
    yield
    pyplot.close("all")


@pytest.mark.parametrize("name", CALLS)
def test_a_guest_changes_nothing_but_its_own_axes(name):
    result = getattr(relnet, name)(**CALLS[name])
    figure, (mine, other) = pyplot.subplots(1, 2, figsize=(7, 3), sharex=True, sharey=True)
    canvas, settings, cell = figure.canvas, dict(mpl.rcParams), mine.get_subplotspec()
    assert result.plot(ax=mine) is mine
    figure.draw_without_rendering()
    assert (mine.has_data(), other.has_data()) == (True, False)
    assert (figure.texts, figure.legends, figure.canvas) == ([], [], canvas)
    assert figure.get_size_inches().tolist() == [7, 3]
    # A colour bar takes its room from the Axes.
    assert (mine.get_subplotspec() == cell, len(figure.axes)) == (
        name != "matrix",
        2 + (name == "matrix"),
    )
    assert (pyplot.get_fignums(), dict(mpl.rcParams)) == ([figure.number], settings)


def test_without_axes_it_is_the_whole_figure():
    axes = relnet.isolation(**CALLS["isolation"]).plot()
    assert axes.figure is pyplot.gcf()
    assert len(axes.figure.axes) == 3
    assert "cut off from Minato" in axes.figure.get_suptitle()


def test_a_map_is_in_the_networks_own_coordinates_and_to_scale(streets):
    axes = relnet.importance(streets, p=0.9).plot()
    assert axes.dataLim.extents.tolist() == pytest.approx([1.5, 42.5, 1.52, 42.51], abs=2e-3)
    metres = 111_320 * np.cos(np.radians(42.5))
    assert axes.get_aspect() == pytest.approx(111_090 / metres, rel=0.01)
    (bar,) = axes.findobj(AnchoredSizeBar)
    length = bar.size_bar.get_children()[0].get_width() * metres
    assert bar.txt_label.get_text() == f"{round(length, -1):g} m"


def test_several_axes_are_refused():
    with pytest.raises(relnet.InputError, match="expected one Matplotlib Axes"):
        relnet.importance("grid:2x2", p=0.9).plot(ax=pyplot.subplots(2)[1])
