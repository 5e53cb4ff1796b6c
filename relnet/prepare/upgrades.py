"""The upgrades that a network's columns make possible."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relnet.model.elements import group_representatives, scenarios_with_base
from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.notices import Notice
from relnet.model.scenarios import Scenarios
from relnet.model.structures import is_further_part
from relnet.model.wording.messages import counted, listed
from relnet.tables.attributes import link_columns
from relnet.tables.headers import UPGRADES
from relnet.tables.status import read_status


@dataclass(frozen=True, slots=True)
class Project:
    """Links that are bought together. A link on its own has no project name."""

    name: str
    links: tuple[int, ...]
    committed: bool


@dataclass(frozen=True)
class Projects:
    """In the order of their first links. They are arrays, since every link may be one."""

    links: Indices
    """Those of one project after another."""
    starts: Indices
    """Where each project starts in `links`, and where the last ends."""
    names: NDArray[np.object_]
    committed: Flags

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, index: int) -> Project:
        links = self.links[self.starts[index] : self.starts[index + 1]]
        return Project(self.names[index], tuple(links.tolist()), bool(self.committed[index]))

    def __iter__(self) -> Iterator[Project]:
        return map(self.__getitem__, range(len(self)))

    def totals(self, values: Floats) -> Floats:
        """For each project, the sum of its links' values."""
        return np.add.reduceat(values[self.links], self.starts[:-1])


class Shift(NamedTuple):
    """The links whose upgrade is no one p, and the network with all of those upgraded."""

    links: Flags
    network: Network


@dataclass(frozen=True)
class Candidates:
    """The projects, and each link's probabilities and costs once upgraded."""

    projects: Projects
    p: Floats
    q: Floats
    cost: Floats
    increase: Floats
    warnings: tuple[Notice, ...]
    in_scenarios: Scenarios
    """Where an upgraded link has another p than this in a scenario."""

    def cost_in(self, link: int, year: int) -> float:
        """Years count from 0. Twelve digits hide the rounding of decimal costs."""
        return float(f"{self.cost[link] + self.increase[link] * year:.12g}")


def stated_upgrades(network: Network) -> tuple[Floats, Floats]:
    """Each link's `upgraded_p`, and its complement; NaN if it has none."""
    return link_columns(network, UPGRADES).probabilities("upgraded_p")


def upgrade_candidates(network: Network, shift: Shift | None = None) -> Candidates:
    """Read the columns `cost`, `cost_increase`, `upgraded_p`, `project` and `status`."""
    links, table = network.links, link_columns(network, UPGRADES)
    scenarios, in_scenarios = scenarios_with_base(network), Scenarios.of(())
    _, worst = scenarios.highest(links.p, links.q)
    p, q = table.probabilities("upgraded_p")
    assumed = np.isnan(p)
    p, q = np.where(assumed, 1.0, p), np.where(assumed, 0.0, q)
    if shift:
        after, shifted = shift.network.links, shift.links
        in_scenarios = scenarios_with_base(shift.network).sparing(~shifted)
        better = shifted & (after.q <= links.q)
        p = np.where(better, after.p, np.where(shifted, links.p, p))
        q = np.where(better, after.q, np.where(shifted, links.q, q))
        assumed &= ~shifted
    statuses = [text.casefold() for text in table.text("status")]
    unknown = np.isin(list(table.text("status")), read_status("", table.text("status")).unknown)
    table.reject(unknown, "status", "'committed', 'excluded' or nothing (or 'open' or 'closed')")
    candidates = ~(links.connector | links.closed | np.equal(statuses, "excluded"))
    # Where only structures have costs, the roads are not for sale.
    if links.asset.any() and np.isnan(links.cost[~links.asset]).all():
        candidates &= links.asset
    # Sharing out a road's p and an equal upgraded_p among its pieces rounds them differently.
    q = np.where((links.share < 1) & (np.abs(q - links.q) < 1e-14), links.q, q)
    table.reject(candidates & (q > worst), "upgraded_p", "at least the link's p")

    leader, names = group_representatives(network), np.array(table.ids("project"), dtype=object)
    same = "the same as for the other links of its group"
    table.reject(q != q[leader], "upgraded_p", same)
    table.reject(names != names[leader], "project", same)
    # The pieces of a split road are bought together, under the road's id.
    loose = (links.share < 1) & (names == "") & np.equal(links.group, "")
    names[loose] = np.array(links.parent, dtype=object)[loose]
    keys, named = leader.copy(), np.flatnonzero(names != "")
    keys[named] = len(links) + np.unique(names[named], return_inverse=True)[1]
    _, firsts, owners = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[owners]

    def anywhere(flags: Flags) -> Flags:
        """For each link, whether any of its project has the flag."""
        return np.bincount(first, flags, len(links))[first] > 0

    committed = anywhere(np.equal(statuses, "committed"))
    if len(withheld := np.flatnonzero(committed & ~candidates)):
        expected = "a link that is neither excluded nor closed, as it is committed"
        raise table.error(int(withheld[0]), "status", expected)
    gains = q < worst
    if shift:
        gains = np.where(shift.links, in_scenarios.total(q) < scenarios.total(links.q), gains)
    wanted = np.flatnonzero(~anywhere(~candidates) & (committed | anywhere(gains)))
    wanted = wanted[np.argsort(first[wanted], kind="stable")]
    heads, starts, sizes = np.unique(first[wanted], return_index=True, return_counts=True)
    groups = np.where(sizes > 1, np.array(links.group, dtype=object)[heads], "")
    titles = np.where(names[heads] != "", names[heads], groups)
    projects = Projects(wanted, np.append(starts, len(wanted)), titles, committed[heads])

    if missing := [links.ids[link] for link in wanted[np.isnan(links.cost[wanted])]]:
        raise InputError(
            f"{network.source} gives no cost for {counted(len(missing), 'link')} that could be "
            f"upgraded: {listed(missing)}. Use --cost-per-km, or --default-cost 1 to make the "
            "budget a number of links. Or fill in the column 'cost' (name it with --column "
            "cost=HEADER), add a table of id and cost with --links FILE, or give such a link the "
            "status 'excluded'."
        )
    perfect = int((assumed & ~is_further_part(links))[wanted].sum())
    increase = np.nan_to_num(links.cost_increase)
    notes: tuple[Notice, ...] = (Notice("no_upgraded_p", links=perfect),) if perfect else ()
    if "reverse_cost" in links.columns and len(wanted):
        notes += (Notice("cost_of_travel"),)
    return Candidates(projects, p, q, links.cost, increase, notes, in_scenarios)


def upgraded(network: Network, candidates: Candidates, projects: Iterable[int]) -> Network:
    """The network with these projects done. No scenario leaves an upgraded link worse."""
    links = network.links
    done = np.zeros(len(links), dtype=np.bool_)
    done[[link for project in projects for link in candidates.projects[project].links]] = True
    after = improved(network, done, candidates.p, candidates.q, candidates.in_scenarios)
    if not ((hazard := network.hazard) and hazard.field and (own := hazard.own)):
        return after
    # Under a field it matters which part of a link's risk is its own.
    bare = replace(network, links=replace(links, p=own.p, q=own.q), scenarios=own.scenarios)
    bare = improved(bare, done, *stated_upgrades(network))
    own = own._replace(p=bare.links.p, q=bare.links.q, scenarios=bare.scenarios)
    return replace(after, hazard=replace(hazard, own=own))


def improved(
    network: Network, done: Flags, p: Floats, q: Floats, in_scenarios: Scenarios | None = None
) -> Network:
    """The links that are `done` have this p and q wherever that is better than their own."""
    links = network.links

    def better(new: Sequence[Floats], some: Indices, *old: Floats) -> tuple[Floats, Floats]:
        gains = done[some] & (new[1] <= old[1])
        return np.where(gains, new[0], old[0]), np.where(gains, new[1], old[1])

    in_rows = (in_scenarios or Scenarios.of(())).in_rows_of(network.scenarios, p, q)
    scenarios = network.scenarios.adjusted(partial(better, in_rows))
    p, q = better((p, q), np.arange(len(links)), links.p, links.q)
    return replace(network, links=replace(links, p=p, q=q), scenarios=scenarios)
