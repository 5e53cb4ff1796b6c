"""A ShakeMap's grid.xml, and its uncertainty.xml."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from itertools import count
from typing import IO
from xml.parsers import expat
from zipfile import ZipFile

import numpy as np

from relnet.geo.crs import WGS84
from relnet.geo.grid import Grid
from relnet.hazards.maps import Crosser, HazardMap, cross_grid, grid_outline
from relnet.hazards.measures import intensity_unit, measure_named, usual_unit
from relnet.io.files.encoding import read_bytes
from relnet.io.files.sources import archive_members, suffix
from relnet.io.hazards.columns import Wanted, ambiguous, named_header
from relnet.model.errors import InputError
from relnet.model.network import Floats
from relnet.model.notices import Notice
from relnet.tables.attributes import MAX_ROWS

_DEVIATIONS = ("STD", "GMPE_INTER_STD", "GMPE_INTRA_STD")
_MOST_ELEMENTS = 10_000
_FIRST_BYTES = 10_000
"""They may start with blank lines, which XML does not allow."""


@dataclass(frozen=True)
class _File:
    source: str
    event: str
    grid: Grid
    """Each cell is centred on a grid point."""
    fields: dict[str, Floats]
    units: dict[str, str]

    def crosser(self, names: Sequence[str]) -> Crosser:
        """With a layer for each of these fields, which is NaN for one that the file lacks."""
        absent = np.full(self.grid.width * self.grid.height, np.nan)
        values = np.array([self.fields.get(name, absent) for name in names])
        whole = [self.grid.whole]
        return partial(
            cross_grid, grid=self.grid, windows=lambda _: whole, read=lambda _, at: values[:, at]
        )


def read_shakemaps(paths: Sequence[str], wanted: Wanted) -> list[HazardMap]:
    """A map for each grid, with the deviations of its own uncertainty file if that is listed."""
    files = list(map(_read, paths))
    grids = [each for each in files if any(map(measure_named, each.fields))]
    spreads = {each.event: each for each in files if not any(map(measure_named, each.fields))}
    for event, each in spreads.items():
        if all(grid.event != event for grid in grids):
            raise InputError(
                f"--hazard: {each.source} holds only a ShakeMap's uncertainty. List the grid.xml "
                "of the same event with it."
            )
    return [_shaking(each, spreads.get(each.event), wanted) for each in grids]


def _shaking(file: _File, spread: _File | None, wanted: Wanted) -> HazardMap:
    names = [name for name in file.fields if name not in ("LON", "LAT")]
    name, notices = named_header(file.source, names, wanted)
    if name is None:
        raise ambiguous(file.source, names)
    measure = measure_named(name)
    # The format fixes these units, and many files leave them out.
    usual = usual_unit(measure)
    unit = usual and (
        intensity_unit(file.units[name]) or intensity_unit("%g" if usual == "g" else usual)
    )
    deviations = [prefix + name for prefix in _DEVIATIONS]
    if spread and spread.fields.keys().isdisjoint(deviations):
        notices += (Notice("no_deviations", source=spread.source, header=name),)
    return HazardMap(
        file.source,
        WGS84,
        grid_outline(file.grid),
        file.crosser([name]),
        measure,
        unit or None,
        deviations=spread.crosser(deviations) if spread else None,
        notices=notices,
    )


def _read(path: str) -> _File:
    elements, text = _parse(path)
    if "grid_specification" not in elements or "grid_field" not in elements:
        raise InputError(f"--hazard: {path} is XML, but not a ShakeMap's grid.xml.")
    try:
        given = elements["grid_specification"][0]
        west, east, south, north = (
            float(given[name]) for name in ("lon_min", "lon_max", "lat_min", "lat_max")
        )
        width, height = int(given["nlon"]), int(given["nlat"])
        fields = sorted(elements["grid_field"], key=lambda field: int(field["index"]))
        names = [field["name"].upper() for field in fields]
        # A generator lets Ctrl-C in, and holds one line at a time.
        lines = (line[0] for line in re.finditer(r".+", text))
        rows = np.empty((0, 0))
        if re.search(r"(?m)^[^\S\n]*[^\s#]", text):
            rows = np.loadtxt(lines, ndmin=2)
    except KeyError as missing:
        raise InputError(f"{path}: its grid lacks the attribute {missing}.") from None
    except ValueError as error:
        raise InputError(f"{path}: its grid is damaged ({str(error).partition(';')[0]}).") from None
    span = (east - west) % 360
    if min(width, height) < 2 or not (span > 0 and -90 <= south < north <= 90):
        raise InputError(f"{path}: its grid_specification spans no area.")
    if width * height > MAX_ROWS:
        raise _too_many_points(path)
    if rows.shape != (width * height, len(names)):
        raise InputError(
            f"{path} declares {width * height:,} grid points of {len(names)} fields, but holds "
            f"{len(rows):,} of {rows.shape[1]}. Is it complete?"
        )
    across, down = span / (width - 1), (north - south) / (height - 1)
    grid = Grid(width, height, (west - across / 2, north + down / 2), (across, 0), (0, -down))
    columns = dict(zip(names, np.where(np.isfinite(rows), rows, np.nan).T, strict=True))
    if "LON" in columns and "LAT" in columns:
        row, column = np.divmod(np.arange(len(rows)), width)
        off = (columns["LON"] - west - column * across + 180) % 360 - 180
        if not ((abs(off) < across) & (abs(columns["LAT"] - north + row * down) < down)).all():
            raise InputError(
                f"{path}: its points don't run as grid_specification says, from the north-west "
                "corner with the longitude changing fastest."
            )
    units = {name: field.get("units", "") for name, field in zip(names, fields, strict=True)}
    event = elements.get("shakemap_grid", [{}])[0].get("event_id", "")
    return _File(path, event, grid, columns, units)


def _too_many_points(path: str) -> InputError:
    return InputError(f"{path} has more than {MAX_ROWS:,} grid points, which is the limit.")


def _opened(path: str) -> IO[bytes]:
    """The USGS publishes some grids zipped, as uncertainty.xml.zip."""
    data = read_bytes(path)
    if suffix(path) != ".zip":
        return BytesIO(data)
    members = [name for name in archive_members(path) if suffix(name) == ".xml"]
    if len(members) != 1:
        raise InputError(f"{path} holds {len(members)} XML files; expected one ShakeMap grid.")
    return ZipFile(BytesIO(data)).open(members[0])


def _parse(path: str) -> tuple[dict[str, list[dict[str, str]]], str]:
    """The attributes of the elements by their names, and the text of `grid_data`."""
    elements: dict[str, list[dict[str, str]]] = {}
    texts: list[str] = []
    started, lines = count(1), 0

    def add_text(text: str) -> None:
        nonlocal lines
        texts.append(text)
        # The rows stand between the lines of the two tags.
        if (lines := lines + text.count("\n")) > MAX_ROWS + 1:
            raise _too_many_points(path)

    def start(name: str, attributes: dict[str, str]) -> None:
        if next(started) > _MOST_ELEMENTS:
            raise InputError(
                f"--hazard: {path} has more than {_MOST_ELEMENTS:,} elements, so it is not a "
                "ShakeMap's grid.xml."
            )
        elements.setdefault(name := name.rpartition(":")[2], []).append(attributes)
        parser.CharacterDataHandler = add_text if name == "grid_data" else None

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{path} declares entities, which a ShakeMap doesn't.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    try:
        with _opened(path) as file:
            parser.Parse(file.read(_FIRST_BYTES).lstrip(), False)
            parser.ParseFile(file)
    except (expat.ExpatError, LookupError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: the XML is damaged or incomplete ({error}).") from None
    return elements, "".join(texts)
