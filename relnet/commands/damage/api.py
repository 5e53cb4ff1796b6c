"""The flow under random damage."""

from typing import Annotated, Unpack

from relnet.api.options import FlowOptions, Source, Table
from relnet.api.public import public
from relnet.api.request import Request
from relnet.api.unused import COSTS, PROBABILITIES
from relnet.commands.damage import analysis
from relnet.commands.damage.read import read_grade_table
from relnet.commands.damage.result import Damage
from relnet.io.files.sources import table_source
from relnet.model.grades import STANDARD, Grades
from relnet.prepare.capacities import with_capacities


class DamageOptions(FlowOptions, total=False):
    """The options of `damage` and `grade`."""

    grade: Annotated[
        int | None, "Every link has this grade, whatever the file says. 1 is the strongest."
    ]
    grades: Annotated[Table | None, "Your own table: grade, destroyed, halved, and perhaps cost."]
    demand: Annotated[float | None, "Also give the chance that this flow gets through."]


@public()
def damage(
    network: Source, *, samples: int | None = None, **options: Unpack[DamageOptions]
) -> Damage:
    """The flow under random damage, and the links to repair first.

    Each link is destroyed, halved or left intact at random, by its grade.

    Example: relnet damage example:capacity-23 --between 1 23 --grade 2 --demand 400

    Args:
        samples: The draws. Default: 10,000, if the time limit allows.

    >>> result = damage("example:capacity-23", between=(1, 23), grade=2)
    >>> round(result.mean_flow, -1), round(result.std_flow, -1)
    (430.0, 110.0)
    """
    request = Request(network, options, DamageOptions, ignores=(*PROBABILITIES, *COSTS))
    roads = with_capacities(request.network, options.get("default_capacity"))
    grades = grade_table(request, options)
    grade, demand = options.get("grade"), options.get("demand")
    return request.deliver(
        analysis.damage(roads, request.question, grades, grade, samples, demand, request.start())
    )


def grade_table(request: Request, options: DamageOptions) -> Grades:
    if (file := options.get("grades")) is None:
        return STANDARD
    grades, warnings = read_grade_table(table_source(file), request.side_files)
    request.warnings += warnings
    return grades
