"""`--assets`: bridges, tunnels and slopes, each a link of its own in series with its road."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from relnet.geo.crs import transform
from relnet.geo.levels import levels
from relnet.geo.nearest import LinkPosition
from relnet.io.attach.links.given_keys import with_link_ids
from relnet.io.attach.places.carried_lines import Site, carried_lines
from relnet.io.attach.places.snapping import Located, Snapper
from relnet.model.errors import InputError
from relnet.model.network import Flags, Links, Network, with_notices
from relnet.model.notices import Notice
from relnet.model.structures import PART_OF
from relnet.model.wording.messages import did_you_mean, listed
from relnet.prepare.building.arcs import REVERSE_ID
from relnet.prepare.building.from_table import read_probabilities
from relnet.prepare.building.own_ids import row_number_notices
from relnet.prepare.lines.duplicates import stand_ins
from relnet.prepare.lines.split_links import SplitPoint, number_pieces
from relnet.tables.cells import parse_list
from relnet.tables.headers import with_usual_headers
from relnet.tables.table import Table

_SEPARATORS = re.compile(r"\s*[;,|、]\s*")


@dataclass
class Structures:
    """The structures that found a road, each once for every line that it carries."""

    tables: list[Table] = field(default_factory=list)
    ids: list[str] = field(default_factory=list)
    points: list[SplitPoint] = field(default_factory=list)
    sites: list[list[float]] = field(default_factory=list)
    """Its own x and y, in the network's coordinate system."""
    guessed: list[bool] = field(default_factory=list)
    """It has a link but no location, and is taken to be in the middle."""
    shared: dict[str, list[str]] = field(default_factory=dict)
    """The lines of each structure that carries several."""


def place_structures(network: Network, tables: list[Located], snapper: Snapper) -> Structures:
    """Find where on the roads each structure stands."""
    links, found = network.links, Structures()
    roads = defaultdict(list)
    others = links.columns.get(REVERSE_ID, ("",) * len(links))
    for link in np.flatnonzero(~links.asset & ~links.connector).tolist() if tables else ():
        roads[links.ids[link]].append(link)
        if links.parent[link] or others[link]:
            for id_ in {links.parent[link], others[link]} - {"", links.ids[link]}:
                roads[id_].append(link)
    for id_, kept in stand_ins(links).items() if tables else ():
        roads[id_] += kept
    level = levels(links)[0] if _any_located(tables) else np.zeros(len(links), dtype=np.intp)
    earlier = {links.ids[link]: network.source for link in np.flatnonzero(links.asset)}
    placed: list[tuple[Located, dict[int, Site]]] = []
    ties: dict[str, tuple[Notice, list[int]]] = {}
    for located in tables:
        table = located.table
        ids = table.ids("id", required=True)
        table.require_unique("id", ids, range(len(ids)))
        for row, id_ in enumerate(ids):
            if id_ in earlier:
                raise table.error(row, "id", f"an id of its own: {earlier[id_]} has this one too")
        earlier |= dict.fromkeys(ids, table.source)
        placed.append((located, _locate(network, located, snapper, roads, ties, level > 0)))
    if not placed:
        return found

    sites = [site for _, by_row in placed for site in by_row.values()]
    carried = iter(carried_lines(sites, snapper.index, level, snapper.width))
    spread = []
    for located, by_row in placed:
        ids, rows, doubts = located.table.ids("id"), [], []
        for (row, site), lines in zip(by_row.items(), carried, strict=False):
            rows += [row] * len(lines)
            found.points += [SplitPoint(at.link, at.position, True) for at in lines]
            names = [links.ids[at.link] for at in lines]
            if len(lines) > 1:
                found.shared[ids[row]] = names
            if len(lines) > len(site.lines):
                spread.append(Notice("structure_on", structure=ids[row], links=names))
            if (tie := ties.get(ids[row])) and set(tie[1]) - {at.link for at in lines}:
                names = [links.ids[link] for link in tie[1]]
                doubts.append(Notice("structure_between_links", row=tie[0], links=names))
        _report(doubts, located, snapper)
        found.tables.append(located.table.take(rows))
        found.ids += [ids[row] for row in rows]
        found.sites += transform(located.points[rows], located.crs, snapper.crs).tolist()
        found.guessed += np.isnan(located.points[rows, 0]).tolist()
    if spread:
        snapper.warnings.append(
            Notice("structures_on_several_lines", structures=len(spread), first=spread[0])
        )
    return found


def _any_located(tables: list[Located]) -> bool:
    """Levels matter only to a structure that has a point."""
    return not all(np.isnan(each.points).all() for each in tables)


def fill_structures(network: Network, structures: Structures, made: list[int]) -> Network:
    """Give the structures' new links the values of their rows."""
    links = network.links
    numbers = {name: getattr(links, name).copy() for name in ("p", "q", "cost", "cost_increase")}
    texts = {name: list(getattr(links, name)) for name in ("ids", "names", "group", "p_source")}
    columns = {header: list(cells) for header, cells in links.columns.items()}
    site, remaining = links.site.copy(), iter(made)
    site[made] = np.reshape(structures.sites, (-1, 2))
    for table in structures.tables:
        at = [next(remaining) for _ in table.rows]
        p, q = read_probabilities(table)
        numbers["p"][at], numbers["q"][at] = p, q
        for name in ("cost", "cost_increase"):
            numbers[name][at] = table.numbers(name)
        own = {
            "ids": table.ids("id"),
            "names": table.text("name"),
            "group": table.ids("group"),
            "p_source": np.where(np.isnan(p), "", "--assets").tolist(),
        }
        others = with_usual_headers(table.other_columns(), columns)
        columns |= {header: [""] * len(links) for header in others if header not in columns}
        for target, new in ((texts, own), (columns, others)):
            for name, cells in new.items():
                for link, cell in zip(at, cells, strict=True):
                    target[name][link] = cell

    # Results name the structure, so a road with the same id gives way.
    ids = set(structures.ids)
    roads = zip(links.ids, links.parent, links.asset.tolist(), strict=True)
    parent = tuple(old or (id_ if id_ in ids and not asset else "") for id_, old, asset in roads)
    shared = list(filter(ids.intersection(parent).__contains__, dict.fromkeys(structures.ids)))
    links = replace(
        links,
        **numbers,
        **{name: tuple(cells) for name, cells in texts.items()},  # type: ignore[arg-type]
        parent=parent,
        site=site,
        columns={header: tuple(cells) for header, cells in columns.items()},
    )
    if shared:
        notice = Notice("structure_has_road_id", ids=shared, road=f"{shared[0]}/1")
        network = with_notices(network, notice)
    if structures.shared:
        links = _failing_as_one(links, made)
    return replace(network, links=number_pieces(links))


def _failing_as_one(links: Links, made: list[int]) -> Links:
    """Tie together the new links that have one id, as `model.structures` describes."""
    ids, group, share = list(links.ids), list(links.group), links.share.copy()
    grade = links.grade.copy()
    part_of = list(links.columns.get(PART_OF, ("",) * len(links)))
    taken, groups, first = {*ids, *links.parent}, set(group), dict[str, int]()
    for link in made:
        id_ = ids[link]
        if first.setdefault(id_, link) == link:
            continue
        group[link] = group[first[id_]] = group[first[id_]] or _unused(id_, groups)
        ids[link] = _unused(f"{id_} on {links.parent[link] or 'another line'}", taken)
        part_of[link], share[link], grade[link] = id_, 0, grade[first[id_]]
    return replace(
        links,
        ids=tuple(ids),
        group=tuple(group),
        share=share,
        grade=grade,
        cost=links.cost * np.where(share == 0, 0, 1),
        cost_increase=links.cost_increase * np.where(share == 0, 0, 1),
        columns={**links.columns, PART_OF: tuple(part_of)},
    )


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name


def _locate(
    network: Network,
    located: Located,
    snapper: Snapper,
    roads: dict[str, list[int]],
    ties: dict[str, tuple[Notice, list[int]]],
    raised: Flags,
) -> dict[int, Site]:
    """The site of each row that has a road within reach. Those between links go into `ties`."""
    table = with_link_ids(located.table, network, "link")
    if "link" not in table and ("x" not in table or "y" not in table):
        raise InputError(
            f"{table.source} needs longitude and latitude, x and y, or 'link', to say where its "
            f"structures are. Its columns are {listed(table.header, 12)}; name them with "
            f"{table.schema.option('x')} {table.schema.option('y')}."
        )
    has_points = not np.isnan(located.points).all()
    reach = snapper.reach(structures=True) if has_points else 0
    nearest, flat = snapper.nearest(located, reach), snapper.projected(located)
    sites, far, doubts = {}, {}, []
    for row, (id_, cell) in enumerate(zip(table.ids("id"), table.ids("link"), strict=True)):
        lines = []
        for road in _named_roads(cell, roads):
            if road not in roads:
                error = table.error(row, "link", f"one or more links of {network.source}")
                raise InputError(f"{error}{did_you_mean(road, roads)}")
            if not (nearest[row] and snapper.index.included[roads[road]].all()):
                lines.append(LinkPosition(0, roads[road][len(roads[road]) // 2], 0.5))
                continue
            lines.append(at := snapper.index.on(flat[row], roads[road]))
            if at.distance > reach:
                away = snapper.words(at.distance)
                doubts.append(
                    Notice(
                        "structure_far_from_link", row=located.row(row), distance=away, link=road
                    )
                )
        if lines:
            sites[row] = Site(flat[row], list({at.link: at for at in lines}.values()), final=True)
        elif not nearest[row]:
            raise table.error(row, "x" if "x" in table else "link", "a location or a link")
        elif nearest[row][0].distance > reach:
            far[row] = nearest[row][0].distance
        else:
            tied = [at for at in nearest[row] if raised[at.link]] or nearest[row]
            sites[row] = Site(flat[row], tied[:1], final=False)
            if len(tied) > 1:
                ties[id_] = located.row(row), [at.link for at in tied]
    named = [road for cell in table.ids("link") for road in _named_roads(cell, roads)]
    snapper.warnings += row_number_notices(network, table.source, named)
    snapper.report_far(located, far, reach, "structure")
    _report(doubts, located, snapper)
    return sites


def _named_roads(cell: str, roads: dict[str, list[int]]) -> list[str]:
    """The ids in a cell of `link`. Text that is an id as it stands is not taken apart."""
    if cell in roads:
        return [cell]
    parts = parse_list(cell) or _SEPARATORS.split(cell.strip("[]"))
    return [id_ for part in parts for id_ in ([part] if part in roads else part.split())]


def _report(doubts: list[Notice], located: Located, snapper: Snapper) -> None:
    snapper.warnings += doubts[:5]
    if len(doubts) > 5:
        snapper.warnings.append(
            Notice("more_doubtful_rows", source=located.table.source, rows=len(doubts) - 5)
        )
