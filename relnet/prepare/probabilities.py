"""Giving links their probabilities, and making sure that none is left without."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from relnet.geo.lengths import in_kilometres
from relnet.model.errors import InputError
from relnet.model.network import Flags, Floats, Network, with_notices
from relnet.model.notices import Notice, as_notice
from relnet.model.structures import is_further_part
from relnet.model.wording.messages import counted, listed, quoted
from relnet.prepare.building.unread_columns import like_probabilities
from relnet.prepare.lines.split_links import chance_shares, shared_chances
from relnet.tables.cells import CellError, option_amount, parse_probability

# The options that fill gaps, the most particular first.
_FILLERS = ("--p-table", "--failure-rate", "--default-asset-p", "--default-p")


@dataclass(frozen=True)
class NeverFailing:
    """The roads with p = 1. A split road counts once; structures and connectors don't count."""

    links: int
    of_links: int
    share: float
    """Of the roads' length or, if some length is unknown, of their number."""
    by_length: bool


def set_probability(
    network: Network, chosen: Flags, p: Floats | float, q: Floats | float, source: str
) -> Network:
    """Give the chosen links a probability, and note its source. Connectors keep 1, and closed
    links 0.
    """
    links = network.links
    chosen = chosen & ~links.connector & ~links.closed
    sources = np.array(links.p_source, dtype=object)
    sources[chosen] = source
    p, q = np.where(chosen, p, links.p), np.where(chosen, q, links.q)
    return replace(network, links=replace(links, p=p, q=q, p_source=tuple(sources)))


def with_probability(
    network: Network, p: float | str | None = None, default_p: float | str | None = None
) -> Network:
    """Give `p` to every road, or `default_p` to the links that have none.

    A structure keeps a p of its own, and the pieces of a split road share the road's.
    """
    for option, value in (("-p", p), ("--default-p", default_p)):
        if value is None:
            continue
        works, fails = _parse_option(option, value)
        links = network.links
        chosen = np.isnan(links.p) | (~links.asset if option == "-p" else False)
        chances = shared_chances(np.array(works), np.array(fails), chance_shares(links))
        network = set_probability(network, chosen, *chances, option)
        if option != "-p" and chosen.any():
            network = with_notices(network, *_unread_column_notices(network, chosen, option))
        elif option != "-p" and p is None:
            reason = Notice("all_have_one")
            network = with_notices(network, Notice("no_effect", option=option, reason=reason))
        if not fails and (chosen & ~links.connector).any():
            network = with_notices(network, *_never_failing_notices(network, chosen))
    return network


def with_default_asset_p(network: Network, p: float | str) -> Network:
    """Give `p` to the structures that have none."""
    option, links = "--default-asset-p", network.links
    works, fails = _parse_option(option, p)
    if not links.asset.any():
        raise InputError(f"{option} needs --assets.")
    if not (chosen := links.asset & np.isnan(links.p)).any():
        reason = Notice("structures_have_one")
        return with_notices(network, Notice("no_effect", option=option, reason=reason))
    network = with_notices(network, *_unread_column_notices(network, chosen, option))
    return set_probability(network, chosen, works, fails, option)


def with_failure_rate(network: Network, rate: float | str) -> Network:
    """Give the roads that have no probability exp(-rate * kilometres)."""
    number = option_amount("--failure-rate", rate, "the failures per kilometre")
    chosen = np.isnan(network.links.p) & ~network.links.asset
    if not chosen.any():
        return with_notices(network, Notice("unused_failure_rate"))
    network = with_notices(network, *_unread_column_notices(network, chosen, "--failure-rate"))
    return set_failure_rates(network, chosen, number, "--failure-rate")


def refilled(network: Network, option: str, fill: Callable[[Network], Network]) -> Network:
    """Let an option replace what it, or a less particular one, gave in an earlier call."""
    old = network.links
    # Tables for different kinds of link add up.
    earlier = np.isin(old.p_source, _FILLERS[max(_FILLERS.index(option), 1) :])
    if not earlier.any():
        return fill(network)
    stale = ("roads_never_fail", "structures_never_fail") if option == "--default-p" else ()
    current = tuple(each for each in network.warnings if as_notice(each).code not in stale)
    network = fill(set_probability(replace(network, warnings=current), earlier, np.nan, np.nan, ""))
    for source in _FILLERS:
        left = earlier & np.isnan(network.links.p) & np.equal(old.p_source, source)
        network = set_probability(network, left, old.p, old.q, source)
    return network


def set_failure_rates(
    network: Network, chosen: Flags, rates: Floats | float, option: str
) -> Network:
    """Give the chosen links the probability of these failures per kilometre."""
    network, kilometres = in_kilometres(network, chosen, option)
    with np.errstate(over="ignore"):
        failures = rates * kilometres
    return set_probability(network, chosen, np.exp(-failures), 0.0 - np.expm1(-failures), option)


def never_failing(network: Network) -> NeverFailing:
    """How much of the network is taken never to fail."""
    links = network.links
    road = ~links.connector & ~links.asset
    certain = road & (links.q == 0)
    number, total = (round(float(links.share[each].sum())) for each in (certain, road))
    length = float(links.length[road].sum())
    if length > 0:
        return NeverFailing(number, total, float(links.length[certain].sum()) / length, True)
    return NeverFailing(number, total, number / max(total, 1), False)


def require_probabilities(network: Network) -> None:
    """Raise an `InputError` unless every link has a probability."""
    links, nodes = network.links, network.nodes
    if network.hazard and not network.hazard.own:
        raise InputError(
            "--hazard needs something that says which intensity closes a link: --closes-above "
            "(such as 0.3 for metres of water), --fragility, or a --p-table with a column "
            "'hazard', which is only for links that have no p."
        )
    missing = np.flatnonzero(np.isnan(links.p))
    if not len(missing):
        return
    # The warnings of reading come only with a result, and this one is the likely cause.
    no_row = "".join(
        f"{each} " for each in map(as_notice, network.warnings) if each.code == "p_table_lacks_rows"
    )
    is_structure = links.asset & ~is_further_part(links)
    if structures := [links.ids[link] for link in missing if is_structure[link]]:
        raise InputError(
            f"There is no probability for {counted(len(structures), 'structure')}: "
            f"{listed(structures)}. {no_row}Give --assets a column 'p' (or name it with "
            "--column asset_p=HEADER), or give --p-table a row that fits. "
            "--default-asset-p gives one value to all that have none."
        )
    first = ", ".join(
        f"{links.ids[link]} ({' - '.join(nodes.ids[end] for end in links.ends[link])})"
        for link in missing[:3]
    )
    message = (
        f"{network.source} gives no probability for {len(missing):,} of its "
        f"{counted(len(links), 'link')}: {first}{', ...' if len(missing) > 3 else '.'} "
    )
    if no_row:
        raise InputError(
            f"{message}{no_row}Add rows for them, or a row with * for any other value, or use "
            "--default-p."
        )
    if links.asset.any():
        message += (
            "If only the structures can fail, say so with --default-p 1. Otherwise give the roads "
            "theirs with --failure-rate, --p-table or --links."
        )
    else:
        message += (
            "Use -p 0.9 to say that every link works with probability 0.9, or --default-p 0.9 for "
            "only the links that have none. See also --failure-rate, --p-table and --links."
        )
    if links.columns and "header_row" in network.understood:
        message += (
            f" If a column holds them ({listed(list(links.columns))}), name it with "
            "--column p=HEADER or --column failure_probability=HEADER."
        )
    raise InputError(message)


def _unread_column_notices(network: Network, chosen: Flags, option: str) -> list[Notice]:
    headers = like_probabilities(network.links.columns, chosen)
    return [Notice("unread_probability_column", option=option, header=each) for each in headers]


def _never_failing_notices(network: Network, chosen: Flags) -> list[Notice]:
    found, links = never_failing(network), network.links
    warnings = []
    if (chosen & ~links.asset & ~links.connector).any():
        warnings.append(
            Notice(
                "roads_never_fail",
                links=found.links,
                roads=found.of_links,
                percent=100 * found.share,
                measure=Notice("by_length" if found.by_length else "by_number"),
            )
        )
    if structures := [links.ids[link] for link in np.flatnonzero(chosen & links.asset)]:
        warnings.append(Notice("structures_never_fail", ids=structures))
    return warnings


def _parse_option(option: str, value: float | str) -> tuple[float, float]:
    # str gives a float's shortest digits, so 0.999999 is the decimal that the user typed.
    try:
        works, fails = parse_probability(str(value))
    except CellError:
        works = fails = math.nan
    if math.isnan(works):
        raise InputError(
            f"{option}: found {quoted(str(value))}, expected a probability from 0 to 1."
        )
    return works, fails
