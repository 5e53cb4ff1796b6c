"""The matrix as a grid of shaded cells."""

import math

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import PercentFormatter

from relnet.commands.matrix.result import Matrix
from relnet.model.network import Network
from relnet.render.figures.figure import Figure
from relnet.render.lay_numbers import percent
from relnet.render.maps.colours import INK, WARM
from relnet.render.terminal.phrases import a_year

_MOST_WRITTEN = 12


def plot(figure: Figure, result: Matrix, network: Network) -> None:
    axes, rows = figure.axes, result.rows
    names = {row.from_: row.from_name for row in rows} | {row.to: row.to_name for row in rows}
    at = {id_: place for place, id_ in enumerate(names)}
    grid = np.full((len(at), len(at)), math.nan)
    for row in rows:
        grid[at[row.to], at[row.from_]] = grid[at[row.from_], at[row.to]] = row.unreliability
    kinds = ", ".join(dict.fromkeys(row.kind for row in rows))
    heading = f"The chance{a_year(rows[0].scenarios)} that two places are parted"
    figure.title(heading, f"One minus the reliability ({kinds}).")
    image = axes.imshow(grid, cmap=LinearSegmentedColormap.from_list("warm", WARM), vmin=0)
    axes.figure.colorbar(image, ax=axes, shrink=0.8, format=PercentFormatter(1))
    figure.resize(8, 6.8)
    labels, size = [figure.label(name, 24) for name in names.values()], min(10, 300 / len(at))
    axes.set_xticks(range(len(at)), labels, rotation=45, ha="right", size=size)
    axes.set_yticks(range(len(at)), labels, size=size)
    axes.spines[:].set_visible(False)
    if len(at) <= _MOST_WRITTEN:
        for y, x in np.argwhere(~np.isnan(grid)):
            colour = "white" if grid[y, x] > 0.6 * np.nanmax(grid) else INK
            axes.text(x, y, percent(grid[y, x]), ha="center", va="center", color=colour, size=8)
