"""The probability of staying connected."""

from collections.abc import Iterator
from typing import Unpack

from relnet.analysis import reliability as analysis
from relnet.analysis.minimal_sets import minimal_sets
from relnet.api.options import ReliabilityOptions, SetOptions, Source
from relnet.api.request import Request
from relnet.model.answers import LinkSet, Reliability


def reliability(
    network: Source, *, method: str = "auto", **options: Unpack[ReliabilityOptions]
) -> Reliability:
    """The probability that the terminals stay connected when links fail independently.

    Name the terminals with `between`, or with `sources` and `targets`; otherwise all nodes are.
    The result's `kind` says whether it is exact.

    >>> result = reliability("grid:3x3", p=0.5, between=(1, 9))
    >>> result.reliability, result.kind
    (0.277099609375, 'exact')

    Raises:
        InputError: The network or an option is wrong.
        LimitError: The method can't answer within `time_limit` or `memory_limit`.
    """
    request = Request(network, options, ReliabilityOptions, Reliability)
    return request.deliver(
        analysis.reliability(
            request.network, request.question, method, request.work, request.limits
        )
    )


def minimal_paths(network: Source, **options: Unpack[SetOptions]) -> Iterator[LinkSet]:
    """The routes between two terminals, or the spanning trees, from the most probable down.

    They are found as they are asked for. One that can never work is left out.

    >>> next(minimal_paths("grid:1x3", p=0.5, between=(1, 3)))
    LinkSet(links=('1', '2'), probability=0.25)
    """
    request = Request(network, options, SetOptions)
    return minimal_sets(request.network, request.question, cuts=False)


def minimal_cuts(network: Source, **options: Unpack[SetOptions]) -> Iterator[LinkSet]:
    """The minimal sets of links whose failure parts the terminals, from the most probable down.

    They are found as they are asked for. One that can never fail is left out.

    >>> len(list(minimal_cuts("grid:2x2", p=0.5)))
    6
    """
    request = Request(network, options, SetOptions)
    return minimal_sets(request.network, request.question, cuts=True)
