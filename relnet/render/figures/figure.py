"""One figure: its style, its lettering, and saving it."""

import re
import textwrap
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import matplotlib.figure
import matplotlib.style
from matplotlib import font_manager
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.transforms import ScaledTranslation
from rich.cells import cell_len

from relnet.model.errors import InputError
from relnet.model.notices import Notice
from relnet.model.wording.messages import quoted
from relnet.render.maps.colours import INK

_PREFERRED = (
    "Noto Sans CJK JP",
    "Noto Sans JP",
    "Hiragino Sans",
    "Yu Gothic",
    "Meiryo",
    "IPAexGothic",
    "IPAGothic",
    "MS Gothic",
)
_STYLE: dict[str, Any] = {
    "font.size": 10,
    "text.color": INK,
    "text.parse_math": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#6b7684",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e3e7ec",
    "legend.frameon": False,
    "svg.hashsalt": "relnet",
}
_INCHES = (9, 5.6)
_LETTERS_AN_INCH = 13
# The library's style is global.
_DRAWING = threading.Lock()


class Figure:
    """Every text that comes from a user passes through `label`.

    In Axes that the user gave it is a guest: it changes nothing else in their figure.
    """

    def __init__(self, axes: Axes, *, for_file: bool = False, guest: bool = False) -> None:
        self.axes, self.for_file, self._guest = axes, for_file, guest
        self.canvas: Any = axes.figure.figure
        self._families = ["DejaVu Sans"]
        self._drawable = _characters("DejaVu Sans") | {"\n"}
        self._missing: set[str] = set()

    def label(self, text: str, most: int = 40) -> str:
        """The text, cut short, with `?` for a character that no installed font has."""
        text = "".join(c if c.isprintable() else " " for c in text)
        text = text if len(text) <= most else text[: most - 1] + "…"
        if wanted := set(text) - self._drawable - self._missing:
            for family in _candidates():
                if wanted & (known := _characters(family)):
                    self._families.append(family)
                    self._drawable |= known
                    if not (wanted := wanted - known):
                        break
            self._missing |= wanted
        return "".join("?" if c in self._missing else c for c in text)

    def title(self, heading: str, note: str = "") -> None:
        """A heading, and below it what the numbers are."""
        heading, note = self.label(heading, 200), self.label(note, 300)
        if self._guest:
            letters = max(int(_LETTERS_AN_INCH * self.axes.bbox.width / self.canvas.dpi), 20)
            lines = [*textwrap.wrap(heading, letters), *textwrap.wrap(note, letters)]
            self.axes.set_title("\n".join(lines), loc="left", size=9.5)
            return
        # A Japanese letter is as wide as two others.
        letters = 80 * len(heading) // max(cell_len(heading), 1) or 80
        self.canvas.suptitle(
            textwrap.fill(heading, letters), x=0.012, ha="left", size=13, weight="bold"
        )
        self.axes.set_title(textwrap.fill(note, 95), loc="left", size=9.5)

    def resize(self, width: float, height: float) -> None:
        """In inches."""
        if not self._guest:
            self.canvas.set_size_inches(width, height)

    def add_panels(self, heights: Sequence[float]) -> list[Axes]:
        """Further Axes below the main one, whose relative height is the first.

        A guest has no room for them, so what is drawn on its panels is never seen.
        """
        canvas = matplotlib.figure.Figure() if self._guest else self.canvas
        grid = canvas.add_gridspec(len(heights), height_ratios=heights)
        if not self._guest:
            self.axes.set_subplotspec(grid[0])
        return [canvas.add_subplot(grid[at]) for at in range(1, len(heights))]

    def legend_below(self, axes: Axes, handles: Sequence[Artist], columns: int) -> None:
        """The key to these Axes."""
        if self._guest:
            # Clear of the ticks and the label, however high the Axes are.
            below = axes.transAxes + ScaledTranslation(0, -0.45, self.canvas.dpi_scale_trans)
            where: dict[str, Any] = {"bbox_to_anchor": (0.5, 0), "bbox_transform": below}
            axes.legend(handles=handles, loc="upper center", ncols=2, fontsize=9, **where)
        else:
            self.canvas.legend(handles=handles, loc="outside lower center", ncols=columns)

    def footnote(self, text: str) -> None:
        if self._guest:
            self.axes.text(0.5, 0, text, size=8.5, ha="center", transform=self.axes.transAxes)
        else:
            self.canvas.supxlabel(text, size=8.5)

    def apply_fonts(self) -> None:
        """Give the texts so far, and those to come, the fonts that the labels need."""
        matplotlib.rcParams["font.family"] = self._families
        for text in (self.axes if self._guest else self.canvas).findobj(matplotlib.text.Text):
            text.set_fontfamily(self._families)

    def save(self, path: Path) -> list[Notice]:
        """Letters are saved as outlines, so an SVG looks the same without these fonts."""
        self.apply_fonts()
        undated = {"Date": None} if path.suffix.lower() == ".svg" else {}
        self.canvas.savefig(path, dpi=170, metadata=undated)
        return self.notices()

    def notices(self) -> list[Notice]:
        return [Notice("missing_font", characters=sorted(self._missing))] if self._missing else []


@contextmanager
def new_figure() -> Iterator[Figure]:
    """A figure to be saved, of which pyplot knows nothing."""
    with _DRAWING, matplotlib.style.context(["default", _STYLE]):
        canvas = matplotlib.figure.Figure(figsize=_INCHES, layout="constrained")
        FigureCanvasAgg(canvas)
        yield Figure(canvas.add_subplot(), for_file=True)


@contextmanager
def shown_figure(axes: Axes | None) -> Iterator[Figure]:
    """A figure in the user's Axes, or else a new one of pyplot's."""
    if axes is None:
        from matplotlib import pyplot

        # A notebook's backend starts here, and the end of a style would undo its settings.
        canvas = pyplot.figure(figsize=_INCHES, layout="constrained", facecolor="white")
    elif not isinstance(axes, Axes):
        raise InputError(f"ax: found {quoted(str(axes))}, expected one Matplotlib Axes.")
    with _DRAWING, matplotlib.style.context(["default", _STYLE]):
        figure = Figure(axes or canvas.add_subplot(), guest=axes is not None)
        yield figure
        figure.apply_fonts()
    for notice in figure.notices():
        warnings.warn(notice, stacklevel=5)


def _candidates() -> Iterator[str]:
    """The installed families, the Japanese ones first."""
    manager = font_manager.fontManager
    yield from (name for name in _PREFERRED if name in manager.get_font_names())
    # The library lists the fonts once and for all, and so misses those installed since.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # Last Resort has a box for every character.
    names = {name for name in manager.get_font_names() if not re.search("(?i)last ?resort", name)}
    yield from (name for name in _PREFERRED if name in names)
    yield from sorted(names)


def _characters(family: str) -> set[str]:
    try:
        path = font_manager.findfont(
            font_manager.FontProperties(family=[family]), fallback_to_default=False
        )
        return set(map(chr, font_manager.get_font(path).get_charmap()))
    except (OSError, RuntimeError, ValueError):
        return set()
