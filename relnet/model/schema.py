"""The columns that each kind of table has, and the headers that people give them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from relnet.model.errors import InputError
from relnet.model.wording import did_you_mean, listed, quoted

_UNIT = re.compile(r"[(\[][^(\[]*[)\]]\s*$")
_PUNCTUATION = re.compile(r"[\W_]+")


def header_key(header: str) -> str:
    """A header without its letter case, character width, spaces and punctuation."""
    return _PUNCTUATION.sub("", unicodedata.normalize("NFKC", header).casefold())


def says_percent(header: str) -> bool:
    """Whether the numbers under a header are percentages."""
    return "%" in header or "％" in header


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of table."""

    synonyms: Mapping[str, str]
    """Each column's name, with its other headers separated by spaces."""
    required: tuple[str, ...]
    numeric: tuple[str, ...]
    option_prefix: str = ""
    """What `--column` puts before these names, to tell them from the links' columns."""
    title: str = ""
    """The name by which its sheet is known among others in a workbook."""

    @cached_property
    def _names(self) -> dict[str, str]:
        headers = {
            header: name
            for name, others in self.synonyms.items()
            for header in (name, *others.split())
        }
        # A Shapefile cuts the name of a field to ten letters.
        cut = {header_key(h[:10]): name for h, name in headers.items() if h[9:10].islower()}
        return cut | {header_key(header): name for header, name in headers.items()}

    def recognise(self, header: str) -> str | None:
        """The column that a header stands for, if any."""
        if name := self._names.get(header_key(header)):
            return name
        bare = _UNIT.sub("", unicodedata.normalize("NFKC", header))
        name = self._names.get(header_key(bare))
        # Brackets usually hold a unit, but "p (closed)" is the very opposite of p.
        return None if name == "p" else name

    def candidates(self, header: Sequence[str], chosen: Mapping[str, str]) -> dict[str, list[int]]:
        """The positions that could hold each column. `chosen` maps names to the user's headers."""
        found: dict[str, list[int]] = {}
        for name, wanted in chosen.items():
            if wanted and (positions := _positions(header, wanted)):
                found[name] = positions
        taken = {position for positions in found.values() for position in positions}
        for position, text in enumerate(header):
            known = self.recognise(text)
            if known and known not in chosen and position not in taken:
                found.setdefault(known, []).append(position)
        return found

    def match(
        self, source: str, header: Sequence[str], chosen: Mapping[str, str]
    ) -> dict[str, int]:
        """The position of each column that is present, or an error if that is in doubt."""
        found = self.candidates(header, chosen)
        for name, wanted in chosen.items():
            if wanted and name not in found:
                raise InputError(
                    f"{source} has no column {quoted(wanted)} to read as {name}. "
                    f"Its columns are {listed(header, 12)}.{did_you_mean(wanted, header)}"
                )
        for name in self.required:
            if name not in found:
                raise InputError(
                    f"{source} has no '{name}' column among {listed(header, 12)}. "
                    f"Name it with {self.option(name)}."
                )
        matched = {name: self._settle(source, header, name, found[name]) for name in found}
        if len(set(matched.values())) < len(matched):
            raise InputError(f"{source}: --column gives the same header to two columns.")
        return matched

    def option(self, name: str, header: str = "HEADER") -> str:
        """The option that says which header holds a column."""
        return f"--column {self.option_prefix}{name}={header}"

    def _settle(self, source: str, header: Sequence[str], name: str, positions: list[int]) -> int:
        # Beside "from", a column called "source" says where the data came from.
        best = [i for i in positions if header_key(header[i]) == header_key(name)] or positions
        if len(best) > 1:
            raise InputError(
                f"{source}: the columns {listed([header[i] for i in best])} could each be "
                f"'{name}'. Rename one, or choose with {self.option(name)}."
            )
        return best[0]


def _positions(header: Sequence[str], wanted: str) -> list[int]:
    exact = [i for i, text in enumerate(header) if text == wanted.strip()]
    key = header_key(wanted)
    return exact or [i for i, text in enumerate(header) if key and header_key(text) == key]


# A bare "probability" is left out on purpose: it may be that of working or that of failing.
LINKS = Schema(
    synonyms={
        "from": "source u from_node from_node_id from_id start start_node origin tail tail_node "
        "init_node node1 node_a a_node src 起点 始点 起点ノード 始点ノード",
        "to": "target v to_node to_node_id to_id end end_node destination head head_node "
        "term_node node2 node_b b_node dst 終点 終点ノード",
        "id": "link link_id edge_id link_no リンク リンクid リンク番号",
        "p": "reliability availability survival_probability 信頼度 通行確率 通行可能確率",
        "failure_probability": "failure_prob p_fail p_failure closure_probability unreliability "
        "故障確率 破壊確率 途絶確率 通行止め確率",
        "length": "length_km length_m length_mi length_ft distance distance_km distance_m "
        "延長 距離 長さ 延長km 延長m",
        "capacity": "容量 交通容量",
        "cost": "費用 事業費",
        "cost_increase": "費用増分",
        "grade": "等級",
        "oneway": "一方通行",
        "group": "グループ",
        "geometry": "wkt",
    },
    required=("from", "to"),
    numeric=("p", "failure_probability", "length", "capacity", "cost", "cost_increase", "grade"),
    title="links",
)

NODES = Schema(
    synonyms={
        "id": "node node_id node_no osmid ノード ノードid ノード番号",
        "name": "label place 名称 名前 地名",
        "x": "lon lng long longitude x_coord easting 経度 東経 x座標",
        "y": "lat latitude y_coord northing 緯度 北緯 y座標",
        "p": "reliability availability 信頼度",
        "population": "pop 人口",
    },
    required=("id",),
    numeric=("x", "y", "p", "population"),
    option_prefix="node_",
    title="nodes",
)

LINK_VALUES = replace(LINKS, required=(), option_prefix="links_")

_CHANCES = {name: LINKS.synonyms[name] for name in ("p", "failure_probability")}
_LOCATION = {name: NODES.synonyms[name] for name in ("x", "y")}

P_TABLE = Schema(
    synonyms={**_CHANCES, "failure_rate": "failures_per_km 被害率"},
    required=(),
    numeric=("p", "failure_probability", "failure_rate"),
    option_prefix="p_table_",
    title="ptable",
)

SETTLEMENTS = Schema(
    synonyms={
        "id": "settlement_id 集落id 集落番号 集落コード",
        "name": "settlement settlement_name place village 名称 名前 地名 集落 集落名 地区名",
        **_LOCATION,
        "population": "pop people residents 人口 総人口 人口総数",
    },
    required=("name", "population"),
    numeric=("x", "y", "population"),
    option_prefix="settlement_",
    title="settlements",
)

FACILITIES = Schema(
    synonyms={
        "id": "facility_id 施設id 施設番号",
        "name": "facility facility_name 名称 名前 施設 施設名 施設名称 拠点名",
        **_LOCATION,
        "category": "type kind 種別 種類 区分 分類 施設種別",
        **_CHANCES,
    },
    required=("name",),
    numeric=("x", "y", "p", "failure_probability"),
    option_prefix="facility_",
    title="facilities",
)

ASSETS = Schema(
    synonyms={
        "id": "asset_id structure_id bridge_id 番号 管理番号 施設番号 施設id 橋梁番号 橋梁id "
        "橋梁コード 構造物番号 構造物id",
        "name": "asset_name structure_name bridge_name 名称 名前 施設名 橋梁名 橋名 "
        "構造物名 トンネル名",
        **_LOCATION,
        "link": "link_id road_id edge_id リンク リンクid リンク番号",
        **_CHANCES,
        **{name: LINKS.synonyms[name] for name in ("cost_increase", "group")},
        "cost": f"{LINKS.synonyms['cost']} 工事費 対策費 補強費",
    },
    required=("id",),
    numeric=("x", "y", "p", "failure_probability", "cost", "cost_increase"),
    option_prefix="asset_",
    title="assets",
)
