"""The upgrades that a network's columns offer."""

from dataclasses import dataclass

import numpy as np

from relnet.model.errors import InputError
from relnet.model.network import Floats, Network
from relnet.model.schema import Schema
from relnet.model.table import Table
from relnet.model.wording import counted, listed, quoted

COLUMNS = Schema({"upgraded_p": "p_upgraded", "project": "事業", "status": ""}, (), ("upgraded_p",))
_STATUSES = ("", "committed", "excluded")


@dataclass(frozen=True)
class Project:
    """Links that are bought together. A link on its own has no project name."""

    name: str
    links: tuple[int, ...]
    committed: bool


@dataclass(frozen=True)
class Offer:
    """The projects, and each link's probabilities and costs once upgraded."""

    projects: tuple[Project, ...]
    p: Floats
    q: Floats
    cost: Floats
    increase: Floats
    warnings: tuple[str, ...]

    def cost_in(self, link: int, year: int) -> float:
        """Years count from 0. Twelve digits hide the rounding of decimal costs."""
        return float(f"{self.cost[link] + self.increase[link] * year:.12g}")


def offer(network: Network) -> Offer:
    """Read the columns `cost`, `cost_increase`, `upgraded_p`, `project` and `status`."""
    links, table = network.links, _table(network)
    p, q = table.probabilities("upgraded_p")
    assumed = np.isnan(p)
    p, q = np.where(assumed, 1.0, p), np.where(assumed, 0.0, q)
    statuses = [text.casefold() for text in table.text("status")]
    table.reject(~np.isin(statuses, _STATUSES), "status", "'committed', 'excluded' or nothing")
    offered = ~(links.connector | links.closed | np.equal(statuses, "excluded"))
    table.reject(offered & (q > links.q), "upgraded_p", "at least the link's p")

    names = table.ids("project")
    members: dict[str | int, list[int]] = {}
    for link, name in enumerate(names):
        members.setdefault(name or link, []).append(link)
    projects = []
    for group in members.values():
        committed = any(statuses[link] == "committed" for link in group)
        if committed and not offered[group].all():
            link = next(link for link in group if not offered[link])
            raise table.error(
                link, "status", "a link that is neither excluded nor closed, as it is committed"
            )
        if offered[group].all() and (committed or (q[group] < links.q[group]).any()):
            projects.append(Project(names[group[0]], tuple(group), committed))

    wanted = [link for project in projects for link in project.links]
    if missing := [links.ids[link] for link in wanted if np.isnan(links.cost[link])]:
        raise InputError(
            f"{network.source} gives no cost for {counted(len(missing), 'link')} that could be "
            f"upgraded: {listed(missing)}. Fill in the column 'cost' (or name it with --column "
            "cost=HEADER), or give such a link the status 'excluded'."
        )
    perfect = int(assumed[wanted].sum())
    note = f"No upgraded_p is given for {counted(perfect, 'link')}: it is taken as 1."
    increase = np.nan_to_num(links.cost_increase)
    return Offer(tuple(projects), p, q, links.cost, increase, (note,) if perfect else ())


def _table(network: Network) -> Table:
    """The links' other columns. They are checked only here, as other files use such headers too."""
    header = list(network.links.columns)
    return Table(
        source=network.source,
        schema=COLUMNS,
        header=header,
        body=list(network.links.columns.values()),
        rows=[f"of link {quoted(id_)}" for id_ in network.links.ids],
        positions=COLUMNS.match(network.source, header, {}),
    )
