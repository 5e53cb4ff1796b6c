"""The order of repairs."""

from typing import Unpack

from relnet.api.options import HazardOptions, RepairOptions, Source, Table
from relnet.api.public import public
from relnet.api.request import Request
from relnet.api.unused import COSTS, PROBABILITIES, no_effect
from relnet.commands.repair import analysis
from relnet.commands.repair.read import closed_by_hazard, read_damage, unread_durations
from relnet.commands.repair.result import Repair
from relnet.io.files.sources import table_source
from relnet.model.errors import InputError
from relnet.model.notices import Notice
from relnet.model.wording.checks import check_count
from relnet.prepare.building.closures import with_closed
from relnet.prepare.capacities import with_capacities


@public()
def repair(
    network: Source,
    *,
    damage: Table | None = None,
    objective: str | None = None,
    crews: int | None = None,
    **options: Unpack[RepairOptions],
) -> Repair:
    """The order in which to repair damaged links.

    Example: relnet repair example:capacity-23 --between 1 23 --damage example:capacity-23

    Args:
        damage: A table of links, by id or by from and to, with a column capacity: what is left,
            or destroyed or halved. Without it, the links of `closed` are repaired, and
            in either case those that `hazard` closes.
            example:capacity-23 and example:peninsula stand for made-up damage.
        objective: flow, or isolation: reconnect people to `sources` soonest, which needs no
            capacities. That is the default without `damage`, if there are sources, and
            populations or no flow to measure.
        crews: For isolation: schedule so many crews for the fewest person-days, by the repair_days
            of each closure. Without it, the order counts steps.

    >>> result = repair("example:capacity-23", between=(1, 23), damage="example:capacity-23")
    >>> result.max_flow, [(row.id, row.max_flow) for row in result.rows[:2]]
    (355.0, [('3', 575.0), ('76', 640.0)])
    """
    ignored = (
        *(name for name in PROBABILITIES if name not in HazardOptions.__annotations__),
        *COSTS,
    )
    request = Request(network, options, RepairOptions, also_reads=[damage], ignores=ignored)
    check_count("crews", crews)
    roads = with_capacities(request.network, options.get("default_capacity"))
    (shut, notices), found = closed_by_hazard(roads), None
    if damage is not None:
        found = read_damage(table_source(damage), roads, request.side_files)
        found.left[shut, 0], roads = 0, found.network
        notices += found.warnings
    elif shut.any():
        roads = with_closed(roads, shut, "--hazard")
    elif (
        options.get("closed") is None
        and not roads.links.closed.any()
        and not (roads.hazard and roads.hazard.own)
    ):
        raise InputError(
            "Say which links need repair, with --damage FILE or --closed FILE, or with --hazard "
            "FILE and --closes-above X."
        )
    if roads.hazard and not roads.hazard.own:
        notices.append(no_effect("hazard", Notice("closes_nothing")))
    request.warnings += notices if crews else [*notices, *unread_durations(roads, found)]
    left = found.left if found else None
    return request.deliver(
        analysis.repair(roads, request.question, left, objective, crews, request.start())
    )
