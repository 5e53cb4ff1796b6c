"""The roads over the hazard."""

from contextlib import suppress

import numpy as np

from relnet.commands.hazard.ground import affordable_cells, read_intensities
from relnet.commands.hazard.result import HazardOverlay
from relnet.geo.geometry import link_lines
from relnet.hazards.threshold import spared_bridges
from relnet.model.errors import InputError
from relnet.model.names import file_name
from relnet.model.network import Network
from relnet.model.wording.messages import counted
from relnet.render.figures.figure import Figure
from relnet.render.figures.map import Map
from relnet.render.lay_numbers import exact_percent, exactly
from relnet.render.maps.colours import COOL, DISTINCT, ROAD_ON_GROUND
from relnet.render.terminal.widgets import some
from relnet.results.lazy_rows import numbers_of
from relnet.results.rows import listed_links

_CELLS = 500
"""The hazard is drawn from so many points across, or from fewer if it has many fields."""


def plot(figure: Figure, result: HazardOverlay, network: Network) -> None:
    hazard, links, map_ = network.hazard, network.links, Map(figure, network)
    assert hazard
    notes = [f"The greatest of {len(hazard)} return periods."] * (len(hazard.return_periods) > 1)
    notes += [f"The mean of {counted(result.fields, 'field')}."] * bool(result.fields)
    drawn = False
    with suppress(InputError):
        _add_hazard(map_, network, figure.label(hazard.measures[0].label) or "Hazard")
        drawn = True
    notes += ["The map itself could not be read again, and is not drawn."] * (not drawn)
    files = some(list(map(file_name, result.files)), 3)
    figure.title(f"{file_name(network.source)} on {files}", " ".join(notes))

    map_.links(links.ids, ROAD_ON_GROUND, 1, "")
    listed = listed_links(network)
    fails = np.zeros(len(links))
    fails[listed] = 1 - numbers_of(result.rows, "p").reshape(-1, listed.sum()).min(axis=0)
    if not hazard.own:
        map_.shade_links(np.where(hazard.shown > 0, hazard.shown, np.nan), "On each link", exactly)
    elif ((fails > 0) & (fails < 1)).any():
        map_.shade_links(np.where(fails > 0, fails, np.nan), "Chance of closing", exact_percent)
    else:
        map_.heading("Links")
        closed = [links.ids[link] for link in np.flatnonzero(fails)]
        map_.links(closed, COOL[-1], 3, f"{len(closed):,} closed")
    if spared := [links.ids[link] for link in np.flatnonzero(spared_bridges(network))]:
        map_.links(spared, DISTINCT[2], 6, f"{counted(result.bridges_spared, 'bridge')} spared")
    map_.finish()


def _add_hazard(map_: Map, network: Network, heading: str) -> None:
    assert network.hazard
    points = link_lines(network).points
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    margin = 0.05 * (high - low).max()
    cells = affordable_cells(network.hazard, _CELLS)
    x, y = np.linspace(low - margin, high + margin, cells + 1).T
    corners = np.dstack(np.meshgrid(x, y))
    centres = (corners[:-1, :-1] + corners[1:, 1:]) / 2
    values = read_intensities(network, centres.reshape(-1, 2))
    map_.shade_ground(corners, values.reshape(cells, cells), heading, exactly)
