"""The embedded networks. Each is NAME.csv in this folder, perhaps with NAME-nodes.csv.

NAME-damage.csv is made-up damage to one, for `repair`.
"""

EXAMPLES = {
    "peninsula": "A made-up mountain peninsula, from the hospital town Minato to Misaki at the "
    "tip. Every name and figure is invented.",
    "bridge": "The 4 nodes and 5 links of Ando, Takayama, Nakayama and Kita (2014), without "
    "probabilities.",
    "capacity-23": "Ohmura and Sato's flow network, from 1 to 23, with their grades. The "
    "capacities of links 61 to 77 are stand-ins that mirror the source side.",
    "upgrade-12": "The probabilities and costs of Takayama and Ishii's 18 links, on a made-up "
    "layout of 12 nodes.",
    "dodecahedron": "The 20 corners and 30 edges of a dodecahedron, without probabilities. "
    "Nodes 1 and 16 are opposite.",
}

ON_THE_MAP = ("peninsula",)
"""The examples with longitudes and latitudes, and lengths in kilometres."""

TEMPLATES = {
    "roads.geojson": "the roads, as lines without node ids",
    "bridges.csv": "bridges, tunnels and slopes, with p, cost and upgraded_p",
    "settlements.csv": "the settlements, with their populations",
    "facilities.csv": "hospitals and ports",
}
"""The files of the folder `prefecture`, which `relnet example` writes. All of it is made up."""

STUDY = "study.toml"
"""It names those files."""

MAPS = {
    "peninsula.osm": "the same roads and places, as an OpenStreetMap extract",
    "land.geojson": "the land, to draw under the maps",
    "flood.tif": "a flood, as a raster of depths",
    "shaking.xml": "an earthquake, as a ShakeMap's grid",
}
"""The made-up open data that are written with them."""
