"""What every part of the page is made from."""

import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relnet.commands.importance.result import LinkImportance, gain_of
from relnet.commands.isolation.result import FailureSet, NodeIsolation, by_failures
from relnet.commands.plan.result import Plan, with_whole_roads
from relnet.commands.report import correlation
from relnet.commands.report.page.i18n import Words
from relnet.commands.report.page.naming import PageNames
from relnet.commands.report.page.tables import MOST_ROWS
from relnet.commands.report.result import Report, already_cut_off
from relnet.engine.stats.year import failure_chances
from relnet.hazards.fragility.hazus import HAZUS
from relnet.model import elements
from relnet.model.network import Flags, Floats, Network
from relnet.model.notices import as_notice
from relnet.model.scenarios import ScenarioResult, are_yearly
from relnet.model.structures import stated_group
from relnet.render import lay_numbers
from relnet.results.lazy_rows import LazyRows, numbers_of
from relnet.results.objective import value_of
from relnet.results.rows import LinkRow, Row

# Both count links. The maps of a larger network would make a page that a browser can hardly open.
_MOST_LISTED, _MOST_MAPPED = 50_000, 1_000_000
_MOST_SOURCES_NAMED = 3
# An objective that counts time has these in a section of its own name.
_LOSS_WORDS = ("loss", "Loss", "each", "Each", "time")


@dataclass(frozen=True)
class PageContext:
    report: Report
    network: Network

    @cached_property
    def words(self) -> Words:
        isolation, roles = self.report.isolation, np.array(self.network.nodes.role)
        counts_nodes = bool(isolation and isolation.unit == "nodes")
        return Words(
            self.report.lang,
            counts_settlements=counts_nodes and bool((roles[self.counted] == "settlement").all()),
            form="yearly" if self.yearly else "certain" if self.certain else "",
        )

    @cached_property
    def names(self) -> PageNames:
        return PageNames(self.network, self.words, self.node_at)

    @cached_property
    def plan(self) -> Plan | None:
        """The report's, with a row for each whole road."""
        return self.report.plan and with_whole_roads(self.report.plan)

    @property
    def has_maps(self) -> bool:
        return len(self.network.links) <= _MOST_MAPPED

    @property
    def has_what_if(self) -> bool:
        return self.has_maps and bool(self.report.isolation)

    @property
    def lists_all(self) -> bool:
        """Otherwise `places` and `links` hold only the rows that the page can mention."""
        return len(self.network.links) <= _MOST_LISTED

    @cached_property
    def certain(self) -> bool:
        """Every link is sure to be open or sure to be closed, as under one map of a flood."""
        by_chance = self.network.scenarios or ((self.fails > 0) & (self.fails < 1)).any()
        return bool(self.report.isolation) and not by_chance

    @cached_property
    def node_at(self) -> dict[str, int]:
        return {id_: node for node, id_ in enumerate(self.network.nodes.ids)}

    def by_element(self, rows: Sequence[Row], values: Floats) -> Floats:
        """A value for each row, as one for each link and then each node. NaN where none is."""
        links = self.network.links
        found = np.full(len(links) + len(self.network.nodes), np.nan)
        if isinstance(rows, LazyRows):
            found[rows.elements] = values
        else:
            subjects = (row._subject() for row in rows)
            at = [
                links.positions[id_] if kind == "link" else len(links) + self.node_at[id_]
                for kind, (id_,) in subjects
            ]
            found[at] = values
        return found

    def of_places(self, field: str) -> Floats:
        rows = self.report.isolation.rows if self.report.isolation else ()
        return self.by_element(rows, numbers_of(rows, field))[len(self.network.links) :]

    @cached_property
    def counted(self) -> Flags:
        """The nodes that a reader cares about: no source, and no junction where nobody lives."""
        settled = np.equal(self.network.nodes.role, "settlement")
        found = ~np.isnan(self.of_places("isolation"))
        found &= settled | (self.of_places("population") != 0)
        found[[self.node_at[id_] for id_ in self.report.sources]] = False
        return found

    @cached_property
    def already(self) -> Flags:
        """The nodes that are cut off with nothing failed."""
        return self.of_places("already_cut_off") > 0

    @cached_property
    def places(self) -> list[NodeIsolation]:
        """The rows of the counted nodes, by chance and then by people.

        Those that are cut off already come last, as they would crowd out the rest.
        """
        rows = self.report.isolation.rows if self.report.isolation else ()
        if isinstance(rows, LazyRows) and not self.lists_all:
            rows = self._leading_places(rows)
        return sorted(
            (row for row in rows if self.counted[self.node_at[row.node]]),
            key=lambda row: (row.already_cut_off, -row.isolation, -(row.population or 0)),
        )

    @cached_property
    def at_risk(self) -> list[NodeIsolation]:
        """The places that failures can cut off."""
        return [row for row in self.places if row.isolation and not row.already_cut_off]

    def _leading_places(self, rows: LazyRows[NodeIsolation]) -> Sequence[NodeIsolation]:
        """Those most at risk, by chance and by people; those explained; those cut off already."""
        nodes = rows.elements - len(self.network.links)
        kept = self.already[nodes]
        chances = np.where(kept | ~self.counted[nodes], -1, rows.numbers("isolation"))
        for risks in (chances, chances * np.nan_to_num(rows.numbers("population"), nan=1)):
            kept[np.argsort(-risks, kind="stable")[:MOST_ROWS]] = True
        kept |= np.isin(nodes, [self.node_at[cause.place] for cause in self.report.causes])
        # An area's people are added up from its rows.
        kept |= (chances > 0) & self.certain
        return rows.take(np.flatnonzero(kept))

    @property
    def counts_time(self) -> bool:
        return self.report.expected_loss is not None

    @property
    def has_limit(self) -> bool:
        return self.report.max_time is not None or self.report.max_distance is not None

    @cached_property
    def total(self) -> int:
        """The people, or the nodes, that are counted."""
        rows = self.report.isolation.rows if self.report.isolation else ()
        return round(math.fsum(np.nan_to_num(numbers_of(rows, "population"), nan=1)))

    @property
    def has_field(self) -> bool:
        """Whether a hazard's field makes the links fail together."""
        return any(as_notice(each).code in correlation.CODES for each in self.report.warnings)

    @cached_property
    def groups(self) -> set[str]:
        """Those that the user stated. The links of one structure are none."""
        links = self.network.links
        return {stated_group(links, at) for at, group in enumerate(links.group) if group} - {""}

    @property
    def yearly(self) -> bool:
        return are_yearly(self.report.scenarios)

    def by_failures(self, value: float, *, of_event: bool = False) -> float:
        """A value of the objective, without those who are cut off with nothing failed."""
        already = already_cut_off(self.report) if of_event or not self.yearly else 0
        return by_failures(value, already) if already else value

    @cached_property
    def links(self) -> list[LinkImportance]:
        """From the most to gain to the least, without the connectors."""
        rows = self.report.importance.rows if self.report.importance else ()
        rows = rows if self.lists_all else rows[:MOST_ROWS]
        connector, link_of = self.network.links.connector, self.names.link_of
        return [row for row in rows if (link := link_of(row)) is None or not connector[link]]

    @cached_property
    def fails(self) -> Floats:
        """The chance that each link, and then each node, fails, over all scenarios."""
        return failure_chances(self.network)

    @cached_property
    def _may_underflow(self) -> bool:
        """A network that can work does so at least when all of its links that can work do."""
        return any(
            math.log10(weight) + np.log10(p[p > 0]).sum() < -300
            for weight, p, _ in self._in_scenarios()
            if weight
        )

    def _in_scenarios(self) -> Iterator[tuple[float, Floats, Floats]]:
        """Each scenario's weight, with the p and q of every element in it."""
        scenarios = elements.scenarios_with_base(self.network)
        usual = elements.probabilities(self.network)
        for index, weight in enumerate(scenarios.weights):
            yield weight, *scenarios.probabilities(index, *usual)

    @cached_property
    def only_structures(self) -> bool:
        """Some of them can fail, and no road can."""
        asset, can_fail = self.network.links.asset, self.fails[: len(self.network.links)] > 0
        return bool(can_fail[asset].any() and not can_fail[~asset].any())

    @cached_property
    def sources(self) -> str:
        """Their names, as alternatives; or their number and their kinds."""
        words, ids = self.words, self.report.sources
        if len(ids) <= _MOST_SOURCES_NAMED:
            return words.series([*dict.fromkeys(map(self.names.node, ids))], "or")
        kinds = dict.fromkeys(self.network.nodes.category[self.node_at[id_]] for id_ in ids)
        if "" in kinds:
            return words("list.sources", n=len(ids))
        return words("list.sources_of_kinds", n=len(ids), kinds=words.series([*kinds], "or"))

    @cached_property
    def categories(self) -> list[str]:
        """The kinds of source, if there are several."""
        found = self.report.isolation.categories if self.report.isolation else ()
        return [each.category for each in found if len(each.sources) < len(self.report.sources)]

    @cached_property
    def origins(self) -> dict[str, str]:
        """The sources of the links' probabilities, each with its words."""
        links = self.network.links
        found = dict.fromkeys(np.array(links.p_source)[~links.connector].tolist())
        return {each: self.origin_words([each]) for each in found}

    def origin_words(self, origins: list[str]) -> str:
        """Names each source once. A link may have a p of its own and a hazard's."""
        parts = dict.fromkeys(part for each in origins for part in each.split(" and "))
        rate, several = self.report.failure_rate, sum(p.startswith(f"{HAZUS} ") for p in parts) > 1

        def name(origin: str) -> str:
            if rate and origin == "--failure-rate":
                return self.words("origin.rate", rate=rate)
            if origin.startswith(f"{HAZUS} "):
                key = "origin.hazus_curves" if several else "origin.hazus"
                return self.words(key, name=origin.removeprefix(f"{HAZUS} "))
            return self.words.term("origin", origin or "file")

        return self.words.series([*dict.fromkeys(map(name, parts))], most=8)

    def unit_words(self, key: str, **values: object) -> str:
        """The form of a phrase for what the report counts: people, nodes, a loss, or the risk.

        A loss has its `unit`, and the words of its objective. Where a phrase has no form for it, it
        is about those who are cut off.
        """
        report, term = self.report, self.words.term
        if report.unit and self.counts_time and self.words.has(f"{key}_loss"):
            own = {name: term(report.objective, name) for name in _LOSS_WORDS}
            form = report.objective if self.words.has(f"{key}_{report.objective}") else "loss"
            return self.words(f"{key}_{form}", unit=term("unit", report.unit), **own, **values)
        return self.words(
            f"{key}_{report.isolation.unit if report.isolation else 'risk'}", **values
        )

    def feature(self, row: LinkRow) -> str:
        """Where it is, for the script: `n` and a node's position, or `l` and a link's."""
        link = self.names.link_of(row)
        return f"n{self.node_at[row.id]}" if link is None else f"l{link}"

    def features(self, failures: FailureSet) -> list[str]:
        links = [f"l{self.network.links.positions[id_]}" for id_ in failures.links]
        return [*links, *(f"n{self.node_at[id_]}" for id_ in failures.nodes)]

    def chance_of(self, row: LinkRow) -> float:
        """That it fails."""
        link = self.names.link_of(row)
        element = len(self.network.links) + self.node_at[row.id] if link is None else link
        return float(self.fails[element])

    def isolation(self, row: NodeIsolation, category: str | None = None) -> str:
        """A place's chance of being cut off from every source, or from those of one kind."""
        if row.already_cut_off:
            return self.percent(1)
        if category is None:
            return self.percent(row.isolation, row.standard_error)
        return self.percent(row.by_category[category], row.by_category_standard_error.get(category))

    def gain_text(self, row: LinkImportance) -> str:
        if self.report.unit:
            return self.amount(gain_of(row), row.standard_error)
        relative = row.standard_error and row.birnbaum and row.standard_error / row.birnbaum
        return self.percent(gain_of(row), relative and relative * gain_of(row))

    def works(self, reliability: float | None, error: float | None = None) -> float:
        """A reliability, but not 0 where it may only have been too small for a float."""
        return reliability or (sys.float_info.min if not error and self._may_underflow else 0.0)

    def outcome(self, value: float, error: float | None = None) -> str:
        """A value of the objective: the number cut off, or the chance of failure."""
        if self.report.unit:
            return self.amount(self.by_failures(value), error)
        return self.percent(1 - value, error, rest=self.works(value, error))

    def risk(self, found: Report | ScenarioResult) -> str:
        """As `outcome`, but from the unreliability, which keeps the digits of a small chance."""
        error = found.standard_error
        if self.report.unit:
            own = self.by_failures(value_of(found), of_event=isinstance(found, ScenarioResult))
            return self.amount(own, error)
        return self.percent(found.unreliability or 0.0, error, self.works(found.reliability, error))

    def amount(self, value: float, error: float | None = None) -> str:
        """Of the report's unit."""
        return self.people(value, error, math.inf if self.counts_time else None)

    def people(self, value: float, error: float | None = None, among: float | None = None) -> str:
        if self.certain and not error and (value >= 10 or value == round(value)):
            return f"{value:,.0f}"
        if error and value == 0:
            return self.worded(f"< {lay_numbers.people(3 * error, 3 * error).removeprefix('< ')}")
        return self.worded(lay_numbers.people(value, error, among or self.total or math.inf))

    def range(self, low: str, high: str) -> str:
        return low if low == high else self.words("map.range", low=low, high=high)

    def money(self, amount: float) -> str:
        return self.priced(lay_numbers.money(amount))

    def priced(self, value: str) -> str:
        unit = self.report.cost_unit
        return self.words("figure.money", value=value, unit=unit) if unit else value

    def percent(self, value: float, error: float | None = None, rest: float | None = None) -> str:
        """What no sample showed is not impossible, only rare."""
        if error and value == 0:
            return self.worded(f"< {lay_numbers.percent(3 * error, error * 3).removeprefix('< ')}")
        if error and (1 - value if rest is None else rest) == 0:
            rest = float(f"{3 * error:.0e}")
            return self.worded(f"> {lay_numbers.percent(1 - rest, rest, rest).removeprefix('> ')}")
        return self.worded(lay_numbers.percent(value, error, rest))

    def worded(self, number: str) -> str:
        key = {"< ": "figure.under", "> ": "figure.over"}.get(number[:2])
        return self.words(key, value=number[2:]) if key else number
