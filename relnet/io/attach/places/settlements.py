"""`--settlements`: named places, or cells of people from a raster, areas or mesh codes."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relnet.geo.crs import WGS84
from relnet.geo.mesh import mesh_bounds
from relnet.io.attach.places.default_population import with_default_population
from relnet.io.attach.places.snapping import Located, read_located
from relnet.io.files.layer import Layer
from relnet.io.files.mesh_table import MeshTable, read_mesh_table
from relnet.io.files.options import ReadOptions
from relnet.io.files.points import AREAS, PointSource
from relnet.io.files.raster import is_raster
from relnet.io.files.read_table import selected_rows
from relnet.model.errors import InputError
from relnet.model.network import Network
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed
from relnet.tables.headers import MESH, SETTLEMENTS
from relnet.tables.table import Table

_CENSUS_TOTAL = re.compile(r"T\d+001")


def read_settlements(
    sources: Sequence[PointSource],
    network: Network,
    options: ReadOptions,
    *,
    crs: str | int | None,
    snap_distance: float | str | None = None,
    default_population: float | str | None = None,
) -> list[Located]:
    """Each file's places, every one of which has a name or an id."""
    tables, before = [], 0
    for source in sources:
        if isinstance(source, str) and is_raster(source):
            from relnet.io.attach.places.population_raster import read_population_raster

            tables.append(read_population_raster(source, network, crs, snap_distance))
        else:
            located = _read_rows(source, options, crs, defaulted=default_population is not None)
            tables.append(_named(located, before, all_gaps=default_population is not None))
        before += len(tables[-1].table)
    if default_population is not None:
        tables = with_default_population(tables, default_population)
    return [_inhabited(each) if AREAS in each.table.understood else each for each in tables]


def _read_rows(
    source: PointSource, options: ReadOptions, crs: str | int | None, *, defaulted: bool
) -> Located:
    """Coordinates go before mesh codes, in a table that has both."""
    required = () if defaulted else ("population",)
    schema = replace(SETTLEMENTS, required=required, otherwise=", or use --default-population N")
    if isinstance(source, Layer):
        return read_located(source, schema, options, crs)
    try:
        located = read_located(source, schema, options, crs)
    except InputError:
        if not (mesh := read_mesh_table(source, options)):
            raise
    else:
        if "x" in located.table or not (mesh := read_mesh_table(source, options)):
            return located
    return _mesh_cells(mesh, options, defaulted=defaulted)


def _mesh_cells(mesh: MeshTable, options: ReadOptions, *, defaulted: bool) -> Located:
    if not len(mesh.table):
        raise InputError(f"{mesh.table.source} has no rows.")
    mesh = _selected(mesh, options)
    table, notices = mesh.table, list(mesh.table.warnings)
    header = _population_header(mesh, options, notices)
    if header is None and not defaulted:
        raise InputError(
            f"{table.source} has mesh codes, but no 'population' column among "
            f"{listed(table.header, 12)}. Name it with {SETTLEMENTS.option('population')}."
        )
    codes, heights = table.ids("mesh"), mesh.bounds[:, 3] - mesh.bounds[:, 1]
    names = _own_names(mesh, options)
    if not names and (repeats := len(codes) - len(set(codes))):
        notices.append(Notice("repeated_mesh", source=table.source, rows=repeats))
    if heights.max() > 1.1 * heights.min():
        notices.append(Notice("mixed_mesh", source=table.source))
    points = (mesh.bounds[:, :2] + mesh.bounds[:, 2:]) / 2
    people = np.full(len(table), np.nan) if header is None else mesh.values(header)
    # The census has some fifty other columns, which every node of the network would carry.
    others = [] if mesh.labels else [each for each in mesh.headers if each != header]
    table = replace(
        table,
        schema=SETTLEMENTS,
        header=others,
        body=[table.body[table.header.index(each)] for each in others],
        positions={},
        understood={**table.understood, AREAS: True},
        warnings=tuple(notices),
    ).with_columns(
        {"name": names or codes, "population": people, "x": points[:, 0], "y": points[:, 1]}
    )
    return Located(table, points, WGS84, {}, cells=not names)


def _own_names(mesh: MeshTable, options: ReadOptions) -> list[str]:
    """Those of a list of villages that gives each one's mesh code in place of its coordinates."""
    table = mesh.table
    for at in SETTLEMENTS.candidates(table.header, options.headers(SETTLEMENTS)).get("name", ()):
        if all(names := list(table.body[at])) and len(set(names)) == len(names):
            return names
    return []


def _selected(mesh: MeshTable, options: ReadOptions) -> MeshTable:
    """The rows that `--where` keeps."""
    schema = replace(MESH, option_prefix=SETTLEMENTS.option_prefix)
    table = selected_rows(replace(mesh.table, schema=schema), options)
    bounds = mesh.bounds if table.ordinals is None else mesh.bounds[table.ordinals]
    return replace(mesh, table=table, bounds=bounds)


def _population_header(mesh: MeshTable, options: ReadOptions, notices: list[Notice]) -> str | None:
    """The one that is named or known, in either row of headers; or else the census's first."""
    source, headers = mesh.table.source, mesh.headers
    chosen = {k: text for k, text in options.headers(SETTLEMENTS).items() if k == "population"}
    schema = replace(options.widened(SETTLEMENTS), required=())
    labels = [mesh.labels.get(header, "") for header in headers]
    if found := schema.candidates(labels, chosen).get("population"):
        return headers[found[0]]
    if (at := schema.match(source, headers, chosen).get("population")) is not None:
        return headers[at]
    header = next(filter(_CENSUS_TOTAL.fullmatch, headers), None)
    if header and (label := mesh.labels.get(header)):
        notices.append(Notice("census_column_guessed", source=source, header=header, label=label))
    return header


def _named(located: Located, before: int, *, all_gaps: bool) -> Located:
    """A file without names is one of cells, which go by their mesh code, id or number.

    A gap among the names of points is left to be refused, unless `all_gaps` are to be filled.
    """
    table = located.table
    cells = located.cells or not any(table.text("name"))
    if located.cells or not (cells or all_gaps or AREAS in table.understood):
        return located
    codes, labels = _mesh_codes(table) if cells else [], located.labels
    notices = table.warnings
    if not (codes or any(labels) or all_gaps):
        notices += (Notice("settlements_numbered", source=table.source),)
    names = codes or [name or f"settlement {n}" for n, name in enumerate(labels, before + 1)]
    table = replace(table.with_columns({"name": names}), warnings=notices)
    return replace(located, table=table, cells=cells)


def _mesh_codes(table: Table) -> list[str]:
    for at in MESH.candidates(table.header, {}).get("mesh", ()):
        if not np.isnan(mesh_bounds(codes := list(table.body[at]))).any():
            return codes
    return []


def _inhabited(located: Located) -> Located:
    """Without the cells in which nobody lives."""
    table = located.table
    if not located.cells:
        return located
    people = table.numbers("population")
    if not len(rows := np.flatnonzero(people > 0)):
        raise InputError(f"{table.source} has no people in any row.")
    notices = table.warnings
    if unknown := int(np.isnan(people).sum()):
        notices += (Notice("cells_without_figure", source=table.source, cells=unknown),)
    table = replace(table.take(rows), warnings=notices)
    return replace(located, table=table, points=located.points[rows])
