"""GeoJSON and GeoPackage: each row with the shape of its node or links."""

import json
import shutil
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

import numpy as np

from relnet.geo.crs import WGS84, could_be_degrees, transform
from relnet.geo.geometry import link_lines, node_points
from relnet.io.writers.tables import Cell, Location, ResultTable, facts, tables
from relnet.model.errors import InputError
from relnet.model.network import Floats, Network
from relnet.model.notices import Notice
from relnet.results.base import Result, plain

Geometry: TypeAlias = dict[str, Any] | None
"""As GeoJSON writes it."""

_LAYERS = {
    "Point": "points",
    "LineString": "lines",
    "MultiPoint": "point_sets",
    "MultiLineString": "line_sets",
}


@dataclass(frozen=True)
class _Shapes:
    points: Floats
    lines: list[Floats]

    def of(self, location: Location | None) -> Geometry:
        """None where coordinates are missing. A link of no length is a point."""
        if location is None or not location.positions:
            return None
        if location.kind in ("node", "pair"):
            parts = [self.points[list(location.positions)]]
        else:
            parts = [self.lines[link] for link in location.positions]
        if not all(np.isfinite(part).all() for part in parts):
            return None
        if location.kind == "links" and all((part == part[0]).all() for part in parts):
            return {"type": "MultiPoint", "coordinates": [part[0].tolist() for part in parts]}
        if location.kind == "links":
            return {"type": "MultiLineString", "coordinates": [part.tolist() for part in parts]}
        if (parts[0] == parts[0][0]).all():
            return {"type": "Point", "coordinates": parts[0][0].tolist()}
        return {"type": "LineString", "coordinates": parts[0].tolist()}

    def of_lines(self, links: Sequence[int]) -> Geometry:
        """Those that have coordinates, as lines even if they have no length."""
        parts = [line.tolist() for link in links if np.isfinite(line := self.lines[link]).all()]
        return {"type": "MultiLineString", "coordinates": parts} if parts else None


def write_geojson(result: Result, network: Network, path: Path) -> list[Notice]:
    """The main table, in longitude and latitude as the format requires."""
    in_degrees = partial(transform, source=network.crs, target=WGS84)
    points, lines = in_degrees(node_points(network)), link_lines(network).mapped(in_degrees)
    notes = []
    if not network.crs and not could_be_degrees(points):
        notes.append(Notice("geojson_without_crs"))
    table = _mapped(result, network)[0]
    shapes = list(map(_Shapes(points, lines.arrays()).of, table.locations))
    rows = (dict(zip(table.columns, row, strict=True)) for row in table.rows())
    features = (
        {"type": "Feature", "properties": plain(row), "geometry": shape}
        for row, shape in zip(rows, shapes, strict=True)
    )
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "relnet": {_dump(facts(result))},\n')
        file.write('"features": [\n' + ",\n".join(map(_dump, features)) + "\n]}\n")
    return notes + _unplaced(table, shapes)


def write_geopackage(result: Result, network: Network, path: Path) -> list[Notice]:
    """A layer for each table and kind of shape, in the network's own coordinate system."""
    # pyogrio takes a name with `!` or `;` apart, as a URL, and would write somewhere else.
    with TemporaryDirectory() as folder:
        notes = _write_layers(result, network, file := Path(folder, "result.gpkg"))
        shutil.copyfile(file, path)
    return notes


def geometries(table: ResultTable, network: Network) -> Any:
    """Each row's shape as shapely has it, in the network's own coordinate system."""
    placed = _Shapes(node_points(network), link_lines(network).arrays())
    return _in_shapely(list(map(placed.of, table.locations)))


def _in_shapely(shapes: list[Geometry]) -> Any:
    import shapely

    return shapely.from_geojson(np.array([each and json.dumps(each) for each in shapes], object))


def _write_layers(result: Result, network: Network, path: Path) -> list[Notice]:
    placed, notes = _Shapes(node_points(network), link_lines(network).arrays()), []
    for table in _mapped(result, network):
        shapes = list(map(placed.of, table.locations))
        notes += _unplaced(table, shapes)
        usual = next((shape["type"] for shape in shapes if shape), "LineString")
        layers: dict[str, list[int]] = defaultdict(list, {usual: []})
        for row, shape in enumerate(shapes):
            layers[shape["type"] if shape else usual].append(row)
        for kind, rows in layers.items():
            name = table.name if len(layers) == 1 else f"{table.name}_{_LAYERS[kind]}"
            columns = {k: [cells[row] for row in rows] for k, cells in table.columns.items()}
            _add_layer(path, name, kind, [shapes[row] for row in rows], columns, network.crs)
    for name, features in result._map_layers(network).items():
        if features:
            shapes = [placed.of_lines(each.links) for each in features]
            columns = {key: [each.fields[key] for each in features] for key in features[0].fields}
            _add_layer(path, name, "MultiLineString", shapes, columns, network.crs)
    if not network.crs:
        notes.append(Notice("geopackage_without_crs"))
    return notes


def _mapped(result: Result, network: Network) -> list[ResultTable]:
    """The tables whose rows have a place; an empty one if there is none."""
    found = [table for table in tables(result, network) if any(table.locations)]
    return found or [ResultTable("results", {}, list)]


def _unplaced(table: ResultTable, shapes: list[Geometry]) -> list[Notice]:
    missing = sum(
        not shape and bool(each and each.positions)
        for shape, each in zip(shapes, table.locations, strict=True)
    )
    return [Notice("rows_without_shape", rows=missing)] if missing else []


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _add_layer(
    path: Path,
    name: str,
    kind: str,
    shapes: list[Geometry],
    columns: dict[str, list[Cell]],
    crs: str | None,
) -> None:
    import shapely
    from pyogrio import errors, raw

    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            raw.write(
                str(path),
                shapely.to_wkb(_in_shapely(shapes)),
                [_field(cells) for cells in columns.values()],
                list(columns),
                field_mask=[np.array([c is None for c in cells]) for cells in columns.values()],
                layer=name,
                driver="GPKG",
                geometry_type=kind,
                crs=crs,
                # The GIS programs in many offices warn about any later version.
                dataset_options={"VERSION": "1.2"},
            )
    except (errors.DataSourceError, errors.DataLayerError) as error:
        raise InputError(f"--out: cannot write the GeoPackage: {error}") from None


def _field(cells: list[Cell]) -> np.ndarray[Any, Any]:
    """A column in the narrowest type that holds it. A mask says which cells are empty."""
    kinds = {type(cell) for cell in cells if cell is not None}
    if str in kinds:
        texts = ["" if c is None else str(c).encode(errors="replace").decode() for c in cells]
        return np.array(texts, dtype=object)
    dtype = np.bool_ if kinds == {bool} else np.int64 if kinds == {int} else np.float64
    return np.array([cell or 0 for cell in cells], dtype=dtype)
