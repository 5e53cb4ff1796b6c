"""EPANET's input files, read as its own parser reads them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from relnet.geo.geometry import node_points
from relnet.io.files.encoding import read_text
from relnet.io.files.options import ReadOptions
from relnet.model.errors import InputError
from relnet.model.lines import Lines
from relnet.model.network import Network, with_notices
from relnet.model.notices import Notice
from relnet.model.wording.messages import listed, quoted
from relnet.prepare.building.from_table import build_network
from relnet.prepare.building.node_values import join_own_nodes
from relnet.tables.attributes import attribute_table, by_column
from relnet.tables.cells import CellError, parse_id
from relnet.tables.headers import LINKS, NODES
from relnet.tables.schema import Schema
from relnet.tables.table import Table

_Records: TypeAlias = dict[int, dict[str, str]]

# Each section's values, and how many of them a line must have.
_SECTIONS = {
    "JUNCTIONS": ("id elevation demand", 1),
    "RESERVOIRS": ("id head", 1),
    "TANKS": ("id elevation", 1),
    "PIPES": ("id from to length diameter roughness minor_loss initial_status", 3),
    "PUMPS": ("id from to", 3),
    "VALVES": ("id from to diameter valve_type", 3),
    "DEMANDS": ("id demand", 2),
    "STATUS": ("id second third", 2),
    "COORDINATES": ("id x y", 1),
    "VERTICES": ("id x y", 1),
    "OPTIONS": ("option value", 1),
}
# EPANET knows a keyword by its start, whatever follows.
_SECTION_BY_START = {name[:4]: name for name in _SECTIONS}
_DEFAULT_LENGTH = {"ft": "330", "m": "100"}
_US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")
_WORD = re.compile(r'"([^"]*)"|(\S+)')


def read_epanet(path: str, options: ReadOptions) -> Network:
    """Read a network. Links that are closed at the start count too, as a control may open them."""
    text, encoding = read_text(path, options.encoding)
    sections = _sections(path, text)
    links = _of_kinds(sections, "PIPES", "PUMPS", "VALVES")
    nodes = _of_kinds(sections, "JUNCTIONS", "RESERVOIRS", "TANKS")
    if not links:
        raise InputError(f"{path} has no [PIPES], [PUMPS] or [VALVES], so it is not for EPANET.")
    unit = _length_unit(sections["OPTIONS"])
    _apply_statuses(path, links, sections["STATUS"])
    _apply_demands(path, nodes, sections["DEMANDS"])
    notices = list(_link_notices(path, links, nodes, unit))
    for link in links.values():
        link.setdefault("length", _DEFAULT_LENGTH[unit] if link["type"] == "pipe" else "0")
    places = {line["id"]: line for line in _points(sections["COORDINATES"]).values()}
    for node in nodes.values():
        node |= places.get(node["id"], {})
    vertices = _points(sections["VERTICES"])
    _keep_apart([(nodes, "id"), (links, "from"), (links, "to")])
    _keep_apart([(links, "id"), (vertices, "id")])

    table = _table(path, LINKS, links, options.headers(LINKS))
    table = replace(table, understood={"format": "epanet", "encoding": encoding})
    table = options.where.applied(table)
    known = {node["id"] for node in nodes.values()}
    for end in LINKS.required:
        unknown = np.array([node not in known for node in table.text(end)])
        table.reject(unknown, end, "a node of [JUNCTIONS], [RESERVOIRS] or [TANKS]")
    network = join_own_nodes(build_network(table, "links"), _node_table(path, nodes, options))
    if vertices:
        network = _with_vertices(network, _table(path, NODES, vertices, {}))
    return replace(with_notices(network, *notices), length_unit=unit)


def _sections(path: str, text: str) -> dict[str, _Records]:
    sections: dict[str, _Records] = defaultdict(dict)
    name = ""
    for row, raw in enumerate(text.split("\n"), 1):
        line = raw.partition(";")[0].strip()
        if line.startswith("["):
            name = line[1:].partition("]")[0].strip().upper()
            if name.startswith("END"):
                break
            name = _SECTION_BY_START.get(name[:4], "")
        elif line and name in _SECTIONS:
            header, least = _SECTIONS[name]
            words = [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
            if len(words) < least:
                raise InputError(
                    f"{path}, row {row}: found {quoted(line)} in [{name}], expected at least "
                    f"{listed(header.split()[:least])}."
                )
            sections[name][row] = dict(zip(header.split(), words, strict=False))
            if name == "PUMPS" and any(map(_stops_pump, words[3::2], words[4::2])):
                sections[name][row]["initial_status"] = "CLOSED"
    return sections


def _stops_pump(keyword: str, value: str) -> bool:
    return keyword.upper().startswith("SPEE") and _number(value) == 0


def _number(text: str) -> float:
    """NaN for what is none."""
    try:
        return float(text)
    except ValueError:
        return math.nan


def _length_unit(options: _Records) -> str:
    stated = [
        line.get("value") for line in options.values() if line["option"][:4].upper() == "UNIT"
    ]
    flow = next(filter(None, reversed(stated)), "GPM")
    return "ft" if flow.upper().startswith(_US_FLOW_UNITS) else "m"


def _of_kinds(sections: dict[str, _Records], *names: str) -> _Records:
    return {
        row: {**record, "type": name[:-1].lower()}
        for name in names
        for row, record in sections[name].items()
    }


def _apply_statuses(path: str, links: _Records, stated: _Records) -> None:
    for link in links.values():
        # A pipe's status may take the place of its minor loss.
        if link.get("minor_loss", "")[:1].isalpha():
            link.setdefault("initial_status", link.pop("minor_loss"))
        link["initial_status"] = _keyword(link.get("initial_status", ""))
    by_id = {link["id"]: link for link in links.values() if link["initial_status"] != "CV"}
    for row, line in stated.items():
        *ids, word = line.values()
        status, setting = _keyword(word), _number(word)
        if status not in ("OPEN", "CLOSED", "ACTIVE") and not setting >= 0:
            raise InputError(
                f"{path}, row {row}: found {quoted(word)} in [STATUS], expected OPEN, CLOSED or a "
                "setting."
            )
        named = ids if len(ids) == 1 else [id_ for id_ in by_id if _in_range(id_, *ids)]
        for link in filter(None, map(by_id.get, named)):
            if math.isnan(setting):
                link["initial_status"] = status
            elif link["type"] == "pump":
                link["initial_status"] = "OPEN" if setting else "CLOSED"
            elif link["type"] == "valve":
                link["initial_status"] = "ACTIVE"
    for link in links.values():
        status, valve = link["initial_status"], link.get("valve_type", "").upper()
        # A valve that is fixed open regulates nothing, and lets water back.
        regulates = valve.startswith(("PRV", "PSV")) and status != "OPEN"
        link["oneway"] = str(link["type"] == "pump" or status == "CV" or regulates)


def _keyword(word: str) -> str:
    word = word.upper()
    return next(
        (each for each in ("OPEN", "CLOSED", "ACTIVE", "CV") if word.startswith(each)), word
    )


def _in_range(id_: str, first: str, last: str) -> bool:
    """By the numbers that they start with if both ends have one, and otherwise as text."""
    own, low, high = (int(re.split(r"\D", text[:18])[0] or 0) for text in (id_, first, last))
    return low <= own <= high if low and high else first <= id_ <= last


def _apply_demands(path: str, nodes: _Records, stated: _Records) -> None:
    """A junction's lines in [DEMANDS] add up, and replace the demand on its own line."""
    demands: dict[str, float] = defaultdict(float)
    for row, line in stated.items():
        if not math.isfinite(demand := _number(line["demand"])):
            raise InputError(
                f"{path}, row {row}: found {quoted(line['demand'])} in [DEMANDS], "
                "expected a number."
            )
        demands[line["id"]] += demand
    for node in nodes.values():
        if node["type"] == "junction" and node["id"] in demands:
            node["demand"] = f"{demands[node['id']]:.12g}"
        node.setdefault("demand", "0")


def _link_notices(path: str, links: _Records, nodes: _Records, unit: str) -> Iterator[Notice]:
    if closed := [link["id"] for link in links.values() if link["initial_status"] == "CLOSED"]:
        yield Notice("initially_closed", source=path, ids=closed)
    # Water that runs back into a reservoir or a tank supplies nobody.
    junctions = {node["id"] for node in nodes.values() if node["type"] == "junction"}
    one_way = (link for link in links.values() if link["oneway"] == "True")
    if ids := [link["id"] for link in one_way if link["from"] in junctions]:
        yield Notice("backflow_allowed", source=path, ids=ids)
    pipes = (link for link in links.values() if link["type"] == "pipe")
    if ids := [pipe["id"] for pipe in pipes if "length" not in pipe]:
        yield Notice(
            "default_pipe_length", source=path, ids=ids, length=f"{_DEFAULT_LENGTH[unit]} {unit}"
        )


def _points(lines: _Records) -> _Records:
    """EPANET only draws with them, and so passes over those that it can't read."""
    return {
        row: line
        for row, line in lines.items()
        if math.isfinite(_number(line.get("x", "")) + _number(line.get("y", "")))
    }


def _keep_apart(columns: list[tuple[_Records, str]]) -> None:
    """To EPANET 1 and 1.0 are two ids. Mark such ids as text, as a spreadsheet would."""

    def as_read(id_: str) -> str:
        try:
            return parse_id(id_)
        except CellError:
            return ""

    read = {line[key]: as_read(line[key]) for lines, key in columns for line in lines.values()}
    uses = Counter(read.values())
    marked = {
        id_: f'="{id_}"' for id_, own in read.items() if own != id_ and (uses[own] > 1 or not own)
    }
    for lines, key in columns:
        for line in lines.values():
            line[key] = marked.get(line[key], line[key])


def _node_table(path: str, nodes: _Records, options: ReadOptions) -> Table:
    header = list({key: None for node in nodes.values() for key in node})
    # The user's other headers may be meant for a nodes file.
    wanted = options.headers(NODES)
    own = NODES.candidates(header, wanted)
    chosen = {
        name: text for name, text in wanted.items() if name in own and name not in ("id", "x", "y")
    }
    table = _table(path, NODES, nodes, chosen)
    if table.headers.get("population") != "demand":
        return table
    demand = table.numbers("population", signed=True)
    notices = [Notice("demand_as_people", source=path)]
    if inflows := [id_ for id_, each in zip(table.ids("id"), demand, strict=True) if each < 0]:
        notices.append(Notice("negative_demand", source=path, ids=inflows))
    table = replace(table, warnings=tuple(notices))
    return table.with_columns({"population": np.maximum(demand, 0)})


def _table(path: str, schema: Schema, records: _Records, chosen: Mapping[str, str]) -> Table:
    columns = by_column(path, list(records.values()))
    return attribute_table(path, schema, columns, chosen, rows=list(records))


def _with_vertices(network: Network, vertices: Table) -> Network:
    inner = defaultdict(list)
    points = zip(vertices.coordinates("x"), vertices.coordinates("y"), strict=True)
    for link, point in zip(vertices.ids("id"), points, strict=True):
        inner[link].append(point)
    ends = node_points(network)[network.links.ends]
    lines = (
        np.array([tail, *inner[link], head]) if link in inner else None
        for link, (tail, head) in zip(network.links.ids, ends, strict=True)
    )
    geometry = Lines.of(None if line is None or np.isnan(line).any() else line for line in lines)
    return replace(network, links=replace(network.links, geometry=geometry))
