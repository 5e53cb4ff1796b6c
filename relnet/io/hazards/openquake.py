"""OpenQuake's ground-motion fields: gmf-data.csv, with sitemesh.csv and perhaps events.csv."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from relnet.geo.crs import WGS84
from relnet.hazards.maps import MOST_VALUES, HazardMap
from relnet.hazards.measures import intensity_unit, usual_unit
from relnet.hazards.shapes import cross_sites
from relnet.io.files.encoding import read_bytes
from relnet.io.files.options import ReadOptions
from relnet.io.files.read_table import read_table
from relnet.io.files.sources import TableSource, suffix
from relnet.io.hazards.columns import Wanted, ambiguous, table_values
from relnet.io.hazards.layers import POINTS, site_points
from relnet.model.errors import InputError
from relnet.model.network import Indices
from relnet.model.notices import Notice
from relnet.tables.cells import parse_id
from relnet.tables.frames import frame_columns
from relnet.tables.schema import Schema
from relnet.tables.table import Table

_SITE_KEYS = ("custom_site_id", "site_id", "sid")
_KEYS = {"event_id": "eid", **dict.fromkeys(_SITE_KEYS, "")}
_EVENTS = Schema(_KEYS, ("event_id",), (), title="fields")
_SITES = replace(POINTS, synonyms={**POINTS.synonyms, **_KEYS})
_SERIAL = re.compile(r"\d{1,20}")
_REACH_METRES = 10_000
"""Shaking changes slowly, so the outermost sites stand for this much ground beyond them."""


def openquake_part(source: TableSource) -> str:
    """`fields`, `events` or `sites`, by a table's headers; empty for anything else."""
    if not isinstance(source, str):
        words = set(frame_columns(source))
    elif suffix(source) in (".csv", ".tsv", ".txt"):
        lines = (
            read_bytes(source, 20_000).replace(b"\0", b"").decode("ascii", "ignore").splitlines()
        )
        rows = (each for each in lines[:10] if not each.lstrip('"').startswith("#"))
        words = set(re.findall(r"\w+", " ".join(rows).lower()))
    else:
        return ""
    has_site = not words.isdisjoint(_SITE_KEYS)
    if words.isdisjoint(("event_id", "eid")):
        return "sites" if has_site else ""
    return "fields" if has_site else "events" if "rup_id" in words else ""


def read_fields(
    source: TableSource,
    sites: Sequence[TableSource],
    events: Sequence[TableSource],
    options: ReadOptions,
    wanted: Wanted,
) -> HazardMap:
    """A layer for each event. Where a site has no row, the shaking is below the export's least."""
    table = read_table(source, _EVENTS, options)
    if not len(table):
        raise InputError(f"{table.source} has no rows.")
    headers = [each for each in table.header if each not in table.headers.values()]
    if not (found := table_values(table, headers, wanted)):
        raise ambiguous(table.source, headers)
    if (wrong := ~(found.numbers >= 0)).any():
        raise InputError(
            f"{table.source}, row {table.rows[int(wrong.argmax())]}: "
            "expected an intensity of 0 or more."
        )
    mesh = read_table(sites[0] if sites else _sites_beside(source), _SITES, options)
    points, site = site_points(mesh), _site_numbers(table, mesh)

    names, event = table.text("event_id").distinct()
    table.reject(np.equal(names, "")[event], "event_id", "an event's id")
    notices = (*table.warnings, *found.notices)
    for listed in events:
        names = list(
            dict.fromkeys([*names, *read_table(listed, _EVENTS, options).text("event_id")])
        )
    if not events and all(map(_SERIAL.fullmatch, names)):
        numbers = list(map(int, names))
        if absent := max(max(numbers) - min(numbers) + 1 - len(names), 0):
            notices += (Notice("fields_left_out", source=table.source, events=absent),)
    if len(names) * len(points) > MOST_VALUES:
        raise InputError(
            f"{table.source} has {len(names):,} fields on {len(points):,} sites; the limit is "
            f"{MOST_VALUES:,} values. Export fewer."
        )
    cells = event.astype(np.intp) * len(points) + site
    repeated = np.ones(len(cells), dtype=np.bool_)
    repeated[np.unique(cells, return_index=True)[1]] = False
    table.reject(repeated, "event_id", "one row for each event and site")
    values = np.zeros((len(names), len(points)))
    values.ravel()[cells] = found.numbers
    return HazardMap(
        table.source,
        WGS84,
        points,
        partial(cross_sites, sites=points, values=values, degrees=True, least_reach=_REACH_METRES),
        found.measure,
        intensity_unit(usual_unit(found.measure)),
        events=tuple(names),
        notices=notices,
    )


def _sites_beside(source: TableSource) -> str:
    """An export names its files alike: gmf-data_12.csv and sitemesh_12.csv."""
    if isinstance(source, str):
        file = Path(source).expanduser()
        for name in (re.sub("^gmf[-_]data", "sitemesh", file.name), "sitemesh.csv", "sites.csv"):
            if name != file.name and file.with_name(name).is_file():
                return str(file.with_name(name))
    raise InputError(
        "--hazard: OpenQuake's fields need their sites. List sitemesh.csv too, or put it beside "
        "gmf-data.csv."
    )


def _site_numbers(table: Table, mesh: Table) -> Indices:
    """For each row of the fields, the row of its site."""
    own = [name for name in _SITE_KEYS if name in table]
    theirs = [name for name in _SITE_KEYS if name in mesh]
    if not theirs:
        raise InputError(f"{mesh.source} has no column '{own[0]}', by which the fields name sites.")
    key = next((name for name in own if name in theirs), None)
    ids = mesh.ids(key or theirs[0], required=True)
    mesh.require_unique(key or theirs[0], ids, range(len(ids)))
    rows = {id_: row for row, id_ in enumerate(ids)}
    site = np.array(table.parse(key or own[0], lambda text: rows.get(parse_id(text), -1)))
    table.reject(site < 0, key or own[0], f"a site of {mesh.source}")
    return site
