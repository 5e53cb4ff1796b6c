import importlib
import sys

NAMES = [
    "jobs",
    "release",
    "peer",
    "exact",
    "cities",
    "coverage",
    "cut_trees",
    "sets",
    "decisions",
    "papers",
    "partition",
    "approximations",
    "flow",
    "failures",
    "page",
    "limits",
    "reading",
    "osm",
    "overlay",
    "scale",
    "encodings",
    "prefecture",
    "people",
    "fields",
    "delay",
    "days",
]

for name in sys.argv[1:] or NAMES:
    importlib.import_module(f"benches.{name}").main()
