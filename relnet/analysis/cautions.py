"""What a user should know before they trust any answer to a problem."""

from relnet.analysis.problem import Problem
from relnet.model.arcs import count_mirrored
from relnet.model.components import pieces
from relnet.model.network import Network
from relnet.model.wording import counted


def cautions(problem: Problem, *, zero: bool = True) -> list[str]:
    """`zero` says that the answer is a reliability, which separate pieces make 0."""
    network, found = problem.network, []
    links = network.links
    if not problem.core.joined:
        effect = "The answer is 0" if zero else "Some places are cut off"
        piece = pieces(network)
        named = [*problem.question.sources, *problem.question.terminals]
        if network.one_way and len(set(piece[named].tolist())) == 1:
            cause = "one-way links leave no route to or from some terminal."
        else:
            cause = (
                "the terminals lie in different pieces of the network, which has "
                f"{counted(piece.max() + 1, 'piece')}. --largest-component keeps only the largest."
            )
        found.append(f"{effect} even if no link fails: {cause}")
    if network.one_way and not links.oneway.any():
        found.append("--one-way has no effect: no link is marked oneway.")
    return found + doubled_roads(network)


def doubled_roads(network: Network) -> list[str]:
    """A warning if the two directions of some roads count as two roads."""
    links = network.links
    if network.one_way or not (opposite := count_mirrored(links.ends[links.oneway])):
        return []
    return [
        f"{opposite:,} one-way links have an opposite one. Without --one-way each of them "
        "counts as a road of its own, in both directions."
    ]
