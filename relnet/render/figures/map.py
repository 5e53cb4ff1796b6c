"""A network drawn on a figure."""

import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from relnet.model.names import Names, file_name, has_name, is_invented
from relnet.model.network import Floats, Indices, Network
from relnet.render.figures.figure import Figure
from relnet.render.lay_numbers import exact_percent
from relnet.render.maps.colours import (
    COOL,
    GROUND,
    INK,
    LAND,
    NO_DATA,
    OUTLINE,
    ROAD,
    WARM,
    WIDTHS,
    even_shading,
    round_below,
    shading,
)
from relnet.render.maps.drawing import draw

NESTED = (("#0072b2", 9), ("#cc79a7", 5), ("#009e73", 2))
"""Colours and widths for sets of links. Later ones are thinner: a shared link shows all."""
_MOST_LABELS = 60
_SIDES = ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1))


class Map:
    """All links start in grey. Call `finish` last."""

    def __init__(self, figure: Figure, network: Network) -> None:
        self.network, self._figure = network, figure
        self._drawing = draw(network, projected=figure.for_file)
        self.node_at = {id_: node for node, id_ in enumerate(network.nodes.ids)}
        self.names = Names(network)
        self._legend: list[Artist] = []
        self.labelled: list[int] = []
        """The nodes to name. Earlier ones win where there is no room for all."""
        self._thin = float(np.clip((400 / max(len(network.links), 1)) ** 0.25, 0.4, 1))
        low, high = self._drawing.box()
        size = (high - low) * (1, self._drawing.aspect)
        width, height = np.maximum(size, size.max() / 10 or 1)
        figure.resize(9, float(np.clip(6.6 * height / width + 1, 4.5, 8.5)))
        # Matplotlib refuses to change the limits of Axes that share both with others.
        shared = figure.axes.get_shared_x_axes().get_siblings(figure.axes)[1:]
        figure.axes.set_aspect(self._drawing.aspect, adjustable="box" if shared else "datalim")
        figure.axes.set_axis_off()
        figure.axes.margins(0.06)
        self._add_background()
        self._add_links(range(len(network.links)), ROAD, WIDTHS[0])

    def _add_background(self) -> None:
        """It doesn't widen the view."""
        project = self._drawing.project
        if not (self.network.background and project):
            return
        for lines, fill in zip(self.network.background, (LAND, "none"), strict=True):
            if len(lines):
                path = Path.make_compound_path(*map(Path, lines.mapped(project).arrays()))
                patch = PathPatch(path, fc=fill, ec=OUTLINE, lw=0.6, zorder=-1, in_layout=False)
                self._figure.axes.add_artist(patch)

    def heading(self, words: str) -> None:
        """Start a part of the legend."""
        self._add_key(words, gid="heading")

    def links(self, ids: Iterable[str], colour: str, width: float, label: str) -> None:
        self._add_links((self.network.links.positions[id_] for id_ in ids), colour, width, label)

    def _add_links(self, links: Iterable[int], colour: str, width: float, label: str = "") -> None:
        """A structure, which may have no length, is drawn as a diamond."""
        links, axes, asset = list(links), self._figure.axes, self.network.links.asset
        lines = self._drawing.lines.take(np.array(links, dtype=np.intp)).arrays()
        size = 0.8 * width * self._thin
        axes.add_collection(LineCollection(lines, colors=colour, lw=size, capstyle="round"))
        if middles := [self._drawing.middle(link) for link in links if asset[link]]:
            x, y = np.transpose(middles)
            axes.scatter(x, y, (3 + size) ** 2, colour, marker="D", ec="white", lw=0.5, zorder=3)
        if label:
            self._add_key(label, ls="-", color=colour, lw=0.8 * width)

    def nodes(
        self,
        nodes: Sequence[int] | Indices,
        colour: str,
        label: str = "",
        *,
        marker: str = "o",
        sizes: Floats | float = 7,
    ) -> None:
        x, y = self._drawing.points[np.array(nodes, dtype=np.intp)].T
        areas = np.square(sizes * (self._thin if marker == "o" else 1))
        self._figure.axes.scatter(x, y, areas, colour, marker=marker, ec=INK, lw=0.4, zorder=4)
        if label:
            self._add_key(label, marker=marker, mfc=colour, mec=INK, ms=8, mew=0.5)

    def shade_links(self, values: Floats, heading: str, text: Callable[[float], str]) -> None:
        """Colour every link by its value."""
        self.heading(heading)
        for links, shade, label in _classes(values, text):
            self._add_links(links, COOL[shade], WIDTHS[shade], label)

    def shade_nodes(
        self, values: Floats, sizes: Floats, heading: str, text: Callable[[float], str]
    ) -> None:
        """Colour the nodes whose value is not NaN."""
        self.heading(heading)
        for nodes, shade, label in _classes(values, text):
            self.nodes(nodes, WARM[shade], label, sizes=sizes[nodes])

    def shade_ground(
        self, corners: Floats, values: Floats, heading: str, text: Callable[[float], str]
    ) -> None:
        """Colour a grid of cells under the links. NaN is no data, and 0 is left white.

        `corners` has the shape (rows + 1, columns + 1, 2), in the network's coordinates.
        """
        if not self._drawing.project:
            return
        self.heading(heading)
        flat, shades = values.ravel(), np.full(values.size, np.nan)
        classes = [each for each in _ground_classes(flat, text) if len(each[0])]
        for shade, (cells, colour, label) in enumerate(classes):
            shades[cells] = shade
            self._add_key(label, marker="s", mfc=colour, mec=ROAD, ms=10, mew=0.5)
        x, y = self._drawing.project(corners.reshape(-1, 2)).T.reshape(2, *corners.shape[:2])
        if classes and np.isfinite([x, y]).all():
            colours = ListedColormap([colour for _, colour, _ in classes])
            style = {"vmin": -0.5, "vmax": len(classes) - 0.5, "zorder": 0, "rasterized": True}
            self._figure.axes.pcolormesh(x, y, shades.reshape(values.shape), cmap=colours, **style)  # type: ignore[arg-type]

    def number_link(self, link: int, number: int, name: str) -> None:
        """Put a number on a link, and its name in the legend."""
        x, y = self._drawing.middle(link)
        box = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": INK, "lw": 0.6}
        centred: dict[str, Any] = {"ha": "center", "va": "center_baseline", "zorder": 7}
        self._figure.axes.text(x, y, str(number), size=8, weight="bold", bbox=box, **centred)
        self._add_key(textwrap.fill(f"{number}. {self._figure.label(name, 56)}", 28))

    def name_nodes(self, nodes: Iterable[int]) -> None:
        """Label those that have a name. Bare numbers suit only a small map."""
        small = len(self.network.nodes) <= _MOST_LABELS
        known = (node for node in nodes if not is_invented(self.network, node))
        known = (node for node in known if node not in self.names.cells)
        self.labelled += [node for node in known if small or has_name(self.network, node)]

    def node_label(self, node: int) -> str:
        """Its name or, for a junction without one, its roads and its id."""
        nodes, label = self.network.nodes, self._figure.label
        roads = self.names.roads(node)
        if roads and is_invented(self.network, node):
            return textwrap.fill(label(roads, 56), 28)
        if roads:
            return textwrap.fill(f"{label(roads, 56)} [{label(nodes.ids[node])}]", 28)
        return label(nodes.names[node], 28)

    def ring(self, node: int, label: str) -> None:
        """Single a node out, and leave its own colour to be seen."""
        style: dict[str, Any] = {"ls": "", "marker": "o", "mfc": "none", "mec": INK, "mew": 2}
        self._figure.axes.plot(*self._drawing.points[node], ms=17, zorder=6.5, **style)
        self._add_key(label, ms=11, **style)

    def finish(self, *, places: bool = True) -> None:
        """With `places`, on a map that has no labels yet, name them from the most populous."""
        if places:
            people = np.nan_to_num(self.network.nodes.population)
            self.name_nodes(np.argsort(-people, kind="stable").tolist())
            self.nodes(self.labelled, "white", sizes=4)
        figure, axes = self._figure.canvas, self._figure.axes
        axes.autoscale_view()
        if self._legend:
            legend = axes.legend(handles=self._legend, loc="upper left", bbox_to_anchor=(1, 1))
            for handle, entry in zip(self._legend, legend.get_texts(), strict=True):
                entry.set(size=9, weight="bold" if handle.get_gid() else "normal")
        if self._drawing.invented == len(self.network.nodes):
            self._figure.footnote("The network has no coordinates: this is a diagram.")
        elif self._drawing.metres:
            self._add_scale()
        points, nodes = self._drawing.points, self.labelled[: 2 * _MOST_LABELS]
        labels = dict.fromkeys((tuple(points[node]), self.node_label(node)) for node in nodes)
        self._figure.apply_fonts()
        figure.draw_without_rendering()
        taken = [number.get_window_extent().padded(4) for number in axes.texts]
        for point, text in labels:
            if len(taken) < _MOST_LABELS:
                self._place(point, text, taken)

    def _add_key(self, label: str, ls: str = "", **style: Any) -> None:
        """An entry of the legend."""
        self._legend.append(Line2D([], [], ls=ls, label=label, **style))

    def _add_scale(self) -> None:
        low, high = self._drawing.box()
        metres = self._drawing.metres
        length = round_below(metres * ((high - low) * (1, self._drawing.aspect)).max() / 4)
        label = f"{length / 1000:,g} km" if length >= 1000 else f"{length:g} m"
        axes = self._figure.axes
        bar = AnchoredSizeBar(axes.transData, length / metres, label, "lower left", frameon=False)
        axes.add_artist(bar)

    def _place(self, point: tuple[float, float], text: str, taken: list[Bbox]) -> None:
        """Write a label on the first side of its point where it covers no other."""
        axes = self._figure.axes
        for x, y in _SIDES:
            label = axes.annotate(
                text,
                point,
                (7 * x, 7 * y),
                textcoords="offset points",
                ha=("right", "center", "left")[x + 1],
                va=("top", "center", "bottom")[y + 1],
                size=8,
                zorder=6,
                in_layout=False,
                bbox={"boxstyle": "round,pad=0.1", "fc": "white", "ec": "none", "alpha": 0.75},
            )
            box = label.get_window_extent()
            if not box.count_overlaps(taken) and axes.bbox.x0 <= box.x0 < box.x1 <= axes.bbox.x1:
                taken.append(box.padded(1))
                return
            label.remove()


def _classes(values: Floats, text: Callable[[float], str]) -> Iterable[tuple[Indices, int, str]]:
    """Each class's members, shade and label."""
    for members, shade, low, high in shading(values):
        if low is None:
            label = text(0) if high is None else f"under {text(high)}"
        else:
            label = f"{text(low)} or more" if high is None else f"{text(low)} to {text(high)}"
        yield members, shade, label


def _ground_classes(
    values: Floats, text: Callable[[float], str]
) -> Iterable[tuple[Indices, str, str]]:
    """Each class's members, colour and label. The classes are of even width."""
    yield np.flatnonzero(np.isnan(values)), NO_DATA, "no data"
    for members, step, low, high in even_shading(values):
        assert low is not None
        label = f"over {text(low)}" if high is None else f"{text(low)} to {text(high)}"
        yield members, GROUND[step], text(low) if low == high else label


def plot_failures(
    figure: Figure, network: Network, fails: Floats, note: str = "", span: str = ""
) -> None:
    """A map of each link's chance of failing. `span` is such as " a year"."""
    map_ = Map(figure, network)
    figure.title(f"{file_name(network.source)}: each link's chance{span} of failing", note)
    map_.shade_links(fails, f"Chance{span} of failing", exact_percent)
    map_.finish()
