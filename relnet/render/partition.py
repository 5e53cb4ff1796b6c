"""The terminal's report of a partition."""

from rich.console import Group, RenderableType

from relnet.model.partition import Partition
from relnet.model.wording import counted
from relnet.render import numbers
from relnet.render.terminal import facts, listing, some, text

_MOST_PARTS = 20
_MOST_NAMES = 20


def partition(result: Partition) -> RenderableType:
    count, size = len(result.sizes), result.network
    parts = [(f"Part {part}", _members(result, part)) for part in range(1, count + 1)[:_MOST_PARTS]]
    work = {name: value for name, value in result.settings.items() if name != "method"}
    title = f"{count:,} parts, with {counted(result.links_between_parts, 'link')} between them."
    hidden = count > _MOST_PARTS or max(result.sizes) > _MOST_NAMES
    return Group(
        text(title, "bold"),
        "",
        facts(
            [
                *parts,
                ("Links between", some(result.link_ids, _MOST_NAMES)),
                ("Method", f"{result.method}, in {numbers.duration(result.seconds)}"),
                ("Network", f"{counted(size.nodes, 'node')}, {counted(size.links, 'link')}"),
                ("Settings", listing(work)),
                ("All nodes", "--out FILE.csv lists them" if hidden else None),
            ]
        ),
    )


def _members(result: Partition, part: int) -> str:
    names = [row.name for row in result.rows if row.part == part]
    return f"{counted(len(names), 'node')}: {some(names, _MOST_NAMES)}"
