"""The methods, side by side."""

from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from typing import Annotated, Unpack

from relnet.api.options import (
    Amount,
    LimitOptions,
    NetworkOptionsWithoutP,
    OutOptions,
    Source,
    TerminalOptions,
    WorkOptions,
)
from relnet.api.public import public
from relnet.api.request import Request
from relnet.commands.compare import analysis
from relnet.commands.compare.design import design
from relnet.commands.compare.methods import Entry
from relnet.commands.compare.result import Comparison
from relnet.engine.runtime.threads import block_on, in_thread
from relnet.model.network import Network
from relnet.tables.frames import is_frame
from relnet.tables.given import INDEX
from relnet.tables.plain import PlainTable, has_labels, is_series


class CompareOptions(
    TerminalOptions, NetworkOptionsWithoutP, WorkOptions, LimitOptions, OutOptions, total=False
):
    """The options of `compare` and `compare_async`."""

    methods: Annotated[Entry | Iterable[Entry] | None, "The methods to run. Default: all but auto."]
    p: Annotated[
        Amount | Iterable[Amount] | None,
        "Every link WORKS with this probability. Several give a curve.",
    ]
    random_p: Annotated[int | None, "So many sets of link probabilities, uniform from 0.5 to 1."]
    repeat: Annotated[
        int, "Run estimates and approximations so many times, for bias, spread and coverage."
    ]
    sequential: Annotated[bool, "One run at a time, for undisturbed timings."]


@public()
def compare(network: Source, **options: Unpack[CompareOptions]) -> Comparison:
    """What each method says, how far off it is, and what it costs.

    Every run of a method, exact or not, has `time_limit` seconds (default 10).

    Example: relnet compare grid:4x4 -p 0.9 --between 1 16 --time-limit 1

    A method without an answer still has its row, whose `status` and `reason` say why. `methods`
    may hold your own functions. A function gets the `Network`, and `seed` if it has a parameter
    of that name. It returns a probability or a `Reliability`.

    Raises:
        InputError: The network or an option is wrong.

    >>> def guess(network):
    ...     return 0.25
    >>> result = compare("grid:3x3", p=0.5, between=(1, 9), methods=["exact", guess])
    >>> [(row.method, row.kind, row.error) for row in result.rows]
    [('exact', 'exact', 0.0), ('guess', 'approximation', -0.027099609375)]
    """
    request = _request(network, options)
    return request.deliver(block_on(_prepared(request, options)))


@public()
async def compare_async(network: Source, **options: Unpack[CompareOptions]) -> Comparison:
    """`compare` for asyncio or trio. Cancelling it stops the methods that are running."""
    request = _request(network, options)
    run = await in_thread(lambda: _prepared(request, options))
    result = await run()
    return await in_thread(lambda: request.deliver(result))


def _request(network: Source, options: CompareOptions) -> Request:
    """A `p` by link goes to the network. Any other stays in `options`, for the design."""
    p = options.get("p")
    if isinstance(p, PlainTable) and _is_curve(p.given, network):
        p = options["p"] = p.given.to_list()
    by_link = options.pop("p") if is_frame(p) else None
    return Request(network, {**options, "p": by_link}, CompareOptions, Comparison)


def _is_curve(p: object, network: Source) -> bool:
    """A Series that only counts its rows is a list, unless the network's data frame does so too."""
    if not is_series(p) or has_labels(p.index):
        return False
    if isinstance(network, Network):
        return len(p) != len(network.given.link_keys.get(INDEX, ()))
    return not is_frame(network) or len(p) != len(getattr(network, "index", ()))


def _prepared(request: Request, options: CompareOptions) -> Callable[[], Awaitable[Comparison]]:
    """Read the network and check the options. What is left to do is the comparison itself."""
    network, question = request.network, request.question
    chosen = design(
        network,
        options.get("methods"),
        options.get("p"),
        options.get("random_p"),
        options.get("repeat"),
        options.get("sequential", False),
    )
    return partial(analysis.compare, network, question, chosen, request.work, request.limits)
