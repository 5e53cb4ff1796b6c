"""Probabilities from rain records."""

from collections.abc import Iterable
from pathlib import Path
from typing import Unpack

from relnet.api.options import CommonOptions, File, Source
from relnet.api.public import public
from relnet.api.request import Request, out_files
from relnet.api.unused import COSTS, HAZARD_OPTIONS, SAMPLING
from relnet.commands.rain import analysis
from relnet.commands.rain.read import rain_sources, read_rainfall
from relnet.commands.rain.result import Rain
from relnet.commands.rain.spells import SpellOptions
from relnet.model.errors import InputError
from relnet.tables.frames import Frame


@public(python_only=["p"])
def rain(
    network: Source,
    *,
    rainfall: File | Iterable[File] | Frame,
    months: int | Iterable[int] | None = None,
    formula: str = "years",
    dry_hours: int = 3,
    dry_mm: float = 0,
    min_coverage: float = 0.8,
    storms: File | None = None,
    **options: Unpack[CommonOptions],
) -> Rain:
    """Each link's probability of staying open for a year, from hourly rain and its limits.

    The links need the columns station, and hourly_limit or continuous_limit.

    Example: relnet rain example:peninsula --rainfall example:peninsula --out p.csv

    Args:
        rainfall: Hourly downloads from the Japan Meteorological Agency, or tables with a time and
            a column for each station.
        months: The months that count. Default: those in the records.
        formula: years, the share of years with a closure; or count, closures a year, up to 1.
        dry_hours: A spell of rain ends after so many dry hours in a row.
        dry_mm: An hour with at most this much rain is dry.
        min_coverage: The share of its hours that a year needs, to count as one without a closure.
        storms: A .csv or .xlsx file to write for `scenarios`, with one for each recorded storm.
    """
    paths = rain_sources(rainfall)
    request = Request(
        network,
        options,
        CommonOptions,
        also_reads=paths,
        ignores=(*COSTS, *SAMPLING, *HAZARD_OPTIONS),
    )
    if storms is not None and Path(storms).suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f"--storms: found {storms}, expected a name ending in .csv or .xlsx.")
    outs = [Path(out).resolve() for out in out_files(options.get("out"))]
    if storms and Path(storms).resolve() in outs:
        raise InputError("--storms and --out name the same file.")
    storm_file = None if storms is None else request.destination(storms)
    chosen = months if months is None or isinstance(months, Iterable) else [months]
    rules = SpellOptions(
        None if chosen is None else tuple(chosen), formula, dry_hours, dry_mm, min_coverage
    )
    roads, (records, notices) = request.network, read_rainfall(paths, request.side_files)
    request.warnings += notices
    result = analysis.rain(roads, records, rules)
    if storm_file:
        storm_file.write(analysis.as_scenarios(result), request.network)
    return request.deliver(result)
