"""`--settlements` as a raster: each cell with people in it is a place at the cell's centre."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from relnet.geo.crs import WGS84, could_be_degrees, crs_name, transform
from relnet.geo.geometry import distances, link_lines
from relnet.geo.grid import Grid, Window
from relnet.io.attach.places.snapping import Located, place_reach
from relnet.io.files.raster import Raster, open_raster
from relnet.model.errors import InputError
from relnet.model.names import file_name
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.notices import Notice
from relnet.tables.attributes import MAX_ROWS, attribute_table
from relnet.tables.column import Values
from relnet.tables.headers import SETTLEMENTS

_NEARBY = 25_000.0
"""A raster that ends within so many metres of the roads' box is kept whole."""
MAX_CELLS_READ = 10_000_000_000
_MOST_COUNTED = 500_000_000
"""The cells that are worth reading only to say how many people were left out."""
_METRES_A_DEGREE = 110_500
# In people a square kilometre. The most crowded quarters of any city stay below the first.
_CROWDED, _DESERTED = 200_000, 5
_SAYS_DENSITY = re.compile(
    r"(?i)densit|densid|dichte|密度|(^|_)(pd|pph)[_.]|(/|per)[ _]?(sq|km|ha\b|hectare)|km\^?-2"
)
_LENGTHS = ("m", "cm", "mm", "ft", "metre", "meter", "metres", "meters")
# The greatest of a kind of integer, and rows of nines.
_MARKERS = (255, 9999, 32767, 65535, 99999, 2**31 - 1, 2**32 - 1)


def read_population_raster(
    source: str, network: Network, crs: str | int | None, snap_distance: float | str | None
) -> Located:
    """The populated cells: only those around the roads, if the raster reaches far beyond."""
    with open_raster(source) as raster:
        grid, given = raster.grid, None if crs is None else crs_name(str(crs))
        system = raster.crs or given or _evident_system(grid, network)
        network = replace(network, crs=network.crs or system)
        whole = grid.whole
        window: Window | None = whole
        notices: list[Notice] = []
        if system and network.crs:
            reach = place_reach(network, snap_distance)
            window = _window(grid, system, network, reach)
            if not window and given and (window := _window(grid, given, network, reach)):
                notices.append(
                    Notice("crs_overruled", source=source, stated=system[:40], crs=given[:40])
                )
                system = given
            if not window:
                raise InputError(
                    f"{source}, taken to be in {system[:40]}, doesn't cover the roads of "
                    f"{network.source}. If a coordinate system is wrong, --crs overrules it."
                )
        assert window
        cells, people = _filled_cells(raster, window)
        counted, marker = _without_marker(source, people)
        if not counted.any():
            raise InputError(f"{source} has no people in any cell around the roads.")
        if marker is not None:
            notices.append(
                Notice("undeclared_no_data", source=source, value=marker, cells=(~counted).sum())
            )
        cells, people = cells[counted], people[counted]
        points = grid.points(cells.astype(np.float64) + 0.5)
        notices += _doubts(raster, people, _square_km(grid, points, system))
        if window != whole:
            notices += _left_out(raster, math.fsum(people), marker)
    ids = [f"cell {row + 1}-{column + 1}" for column, row in cells.tolist()]
    names, (x, y) = _positions_in_words(points, system) if system else ids, points.T
    columns: dict[str, Values] = {"id": ids, "name": names, "population": people, "x": x, "y": y}
    table = attribute_table(source, SETTLEMENTS, {}, {}, fixed=columns)
    return Located(replace(table, warnings=tuple(notices)), points, system, {}, cells=True)


def _evident_system(grid: Grid, network: Network) -> str | None:
    """For a raster that states none."""
    corners = grid.points(np.array([[0.0, 0.0], [grid.width, grid.height]]))
    return WGS84 if network.crs and could_be_degrees(corners * 0.99) else network.crs


def _window(grid: Grid, system: str, network: Network, reach: float) -> Window | None:
    """The cells to keep. None if the raster is nowhere near the roads."""
    roads = transform(link_lines(network).points, network.crs, WGS84)
    roads = roads[np.isfinite(roads).all(axis=1)]
    whole = grid.whole
    if not len(roads) or not could_be_degrees(roads):
        return whole  # Joining the places says what the roads lack.

    def within(metres: float) -> Window:
        low, high = roads.min(axis=0), roads.max(axis=0)
        narrowest = max(math.cos(math.radians(np.abs(roads[:, 1]).max())), 0.01)
        margin = metres / _METRES_A_DEGREE / np.array([narrowest, 1])
        # The box's sides are curves in another system.
        lattice = np.array(list(product(*np.linspace(low - margin, high + margin, 33).T)))
        return grid.around(transform(lattice.clip((-360, -90), (360, 90)), WGS84, system))

    if within(reach + _NEARBY) == whole:
        return whole
    near = within(reach)
    return near if near.width and near.height else None


def _filled_cells(raster: Raster, area: Window) -> tuple[Indices, Floats]:
    """The column and row, and the value, of each cell that has one other than 0, row by row."""
    if (size := area.width * area.height) > MAX_CELLS_READ:
        raise InputError(
            f"{raster.source} has {size:,} cells around the roads; the limit is "
            f"{MAX_CELLS_READ:,}. Add them up into larger cells, as `gdalwarp -r sum` does."
        )
    cells, values, count = [], [], 0
    for window in raster.windows(area):
        read = raster.read(window)
        rows, columns = np.nonzero(np.abs(read) > 0)
        cells.append(np.column_stack([columns + window.left, rows + window.top]))
        values.append(read[rows, columns])
        if (count := count + len(rows)) > MAX_ROWS:
            raise InputError(
                f"{raster.source} has more than {MAX_ROWS:,} cells with a value around the roads, "
                "which is the limit. Add them up into larger cells, as `gdalwarp -r sum` does."
            )
    found = np.concatenate(cells)
    order = np.lexsort(found.T)
    return found[order], np.concatenate(values)[order]


def _without_marker(source: str, values: Floats) -> tuple[Flags, float | None]:
    """The cells that count, and the value that marks no data though the file doesn't say so."""
    negative = np.unique(values[values < 0])
    if len(negative) > 1:
        raise InputError(
            f"{source}: found values from {values.min():g} to {values.max():g}, expected the "
            "number of people in each cell, which is 0 or more."
        )
    if len(negative):
        return values > 0, float(negative[0])
    greatest = values.max(initial=0)
    others = values < greatest
    # A true count is neither so common nor so far above all the rest.
    common = greatest in _MARKERS and (~others).sum() > 2
    if common and 0 < values[others].max(initial=0) < greatest / 2:
        return others, float(greatest)
    return values > 0, None


def _square_km(grid: Grid, points: Floats, system: str | None) -> float | None:
    """The area of a cell among these."""
    if not system:
        return None
    here = points[[len(points) // 2] * 2]
    sides = distances(here, here + np.array([grid.column_step, grid.row_step]), system)
    return float(sides.prod()) / 1e6


def _doubts(raster: Raster, people: Floats, area: float | None) -> Iterator[Notice]:
    source, total, greatest = raster.source, math.fsum(people), float(people.max())
    said = _SAYS_DENSITY.search(f"{raster.unit} {raster.name}") or _SAYS_DENSITY.search(
        file_name(source)
    )
    if area and (said or np.quantile(people, 0.99) > _CROWDED * area):
        yield Notice("looks_like_density", source=source, people=total, area=area, at=total * area)
        return
    classes = len(people) >= 400 and greatest < 256 and len(np.unique(people)) <= 2
    few = area and len(people) >= 100 and greatest < _DESERTED * area
    if raster.unit.casefold() in _LENGTHS or classes or few:
        yield Notice("unlike_people", source=source, people=total, greatest=greatest)


def _left_out(raster: Raster, kept: float, marker: float | None) -> Iterator[Notice]:
    if raster.grid.width * raster.grid.height > _MOST_COUNTED:
        yield Notice("raster_cut_unread", source=raster.source, kept=kept)
        return
    values = map(raster.read, raster.windows())
    total = math.fsum(each[(each > 0) & (each != marker)].sum() for each in values)
    if total > kept * (1 + 1e-9):
        yield Notice("raster_cut", source=raster.source, kept=kept, people=total - kept)


def _positions_in_words(points: Floats, system: str) -> list[str]:
    """Such as 36.2354N 136.4719E, which reads in any language and which a web map finds."""
    degrees = transform(points, system, WGS84)
    return [
        f"{abs(y):.4f}{'S' if y < 0 else 'N'} {abs(x):.4f}{'W' if x < 0 else 'E'}"
        for x, y in degrees.tolist()
    ]
