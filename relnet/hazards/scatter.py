"""Intensities that scatter about the map's: the deviations, the range, and the mean risks."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from relnet._core import Curves
from relnet.geo.geometry import in_space
from relnet.geo.units import map_distance_in_words, on_the_map
from relnet.hazards.measures import PGA, PGV, measure_named
from relnet.hazards.segments import Segments
from relnet.model.errors import InputError
from relnet.model.hazard.curves import StateCurves
from relnet.model.hazard.exposure import Field, Hazard
from relnet.model.network import Flags, Floats, Indices, Network
from relnet.model.notices import Notice
from relnet.tables.cells import option_amount

# With more, a thousandfold intensity would be usual: it is in percent, or no logarithm.
_MOST_SIGMA = 3.0
# A range under so many metres was probably meant in kilometres.
_SHORT_RANGE = 200


class Deviations(NamedTuple):
    """Of ln(intensity), for each link: in the whole event, and at its site."""

    tau: Floats
    phi: Floats


def with_scatter(network: Network, sigma: object, range_: float | str | None) -> Network:
    """Check `hazard_sigma` and `correlation_range`, and keep those that were given."""
    hazard = network.hazard
    assert hazard
    if sigma is not None:
        if hazard.are_fields:
            raise InputError(
                "--hazard-sigma is for a map of medians. These fields hold their own scatter."
            )
        hazard = replace(hazard, sigma=_two_deviations(sigma))
    if range_ is not None:
        if not (hazard.sigma or np.isfinite(hazard.exposure.sigma).any()):
            raise InputError(
                "--correlation-range needs --hazard-sigma TAU PHI, or a ShakeMap's "
                "uncertainty.xml in --hazard."
            )
        distance = on_the_map(replace(network, crs=hazard.crs), "--correlation-range", range_)
        hazard = replace(hazard, correlation_range=distance)
    return replace(network, hazard=hazard)


def deviations(hazard: Hazard) -> Deviations | None:
    """None if the intensities are certain. A ShakeMap's total stands for phi if it has no parts."""
    given = hazard.exposure
    if hazard.sigma:
        tau, phi = (np.full(len(hazard.ids), each) for each in hazard.sigma)
    else:
        apart = np.isfinite(given.tau + given.phi)
        tau = np.where(apart, given.tau, 0)
        phi = np.where(apart, given.phi, np.nan_to_num(given.sigma))
    return Deviations(tau, phi) if tau.any() or phi.any() else None


def mean_risks(curves: StateCurves, intensity: Floats, powers: Floats, sigma: Deviations) -> Floats:
    """-ln of each link's mean p over all fields, if this is its median intensity."""
    risks = np.zeros(len(intensity))
    at = np.flatnonzero((intensity > 0) & (powers > 0) & ~np.isnan(curves.median))
    given = (curves.beta, powers, curves.weibull, *sigma)
    with np.errstate(divide="ignore", over="ignore"):
        margins = np.log(intensity[at] / curves.median[at]).clip(-700, 700)
    risks[at] = Curves(*(each[at] for each in given)).risks(margins)  # type: ignore[arg-type]
    return risks


def field_of(
    network: Network, curves: StateCurves, powers: Floats, sigma: Deviations, roads: Indices
) -> Field:
    """The pieces of a road share one site, its centre, so that splitting it changes nothing."""
    hazard, exposed = network.hazard, powers > 0
    assert hazard
    sites = np.zeros((3, len(roads)))
    if sigma.phi[exposed].any():
        sites = _centres(replace(network, crs=hazard.crs), np.isin(roads, roads[exposed]), roads)
    distance, measure = hazard.correlation_range, ""
    if distance is None and hazard.crs:
        measure = _usual_measure(network, exposed)
        distance = jayaram_baker_range(measure)
    return Field(curves.beta, powers, curves.weibull, *sigma, sites, distance, measure)


def jayaram_baker_range(measure: str) -> float | None:
    """In metres, for soils that are not clustered (2009). None for what is no measure of shaking.

    >>> [jayaram_baker_range(measure) for measure in ("PGA", "SA(1.0)", "PGV", "depth")]
    [8500.0, 25700.0, 25700.0, None]
    """
    spectral = re.fullmatch(r"SA\((.*)\)", measure)
    if (period := float(spectral[1]) if spectral else {PGA: 0, PGV: 1}.get(measure)) is None:
        return None
    return 8500.0 + 17_200 * period if period < 1 else 22_000.0 + 3700 * period


def scatter_notices(network: Network) -> Iterator[Notice]:
    """What is assumed of the field, or why the options for one changed nothing."""
    hazard = network.hazard
    assert hazard
    field = hazard.field
    if field and hazard.tabled is not None:
        yield Notice("table_without_scatter")
    if not field or not (exposed := field.power > 0).any():
        if hazard.sigma and any(hazard.sigma):
            yield Notice("no_effect", option="--hazard-sigma", reason=Notice("nothing_exposed"))
        return
    tau, phi = (_span(each[exposed]) for each in (field.tau, field.phi))
    yield Notice("hazard_scatter", tau=tau, phi=phi)
    if not hazard.sigma and np.isnan(hazard.exposure.phi[exposed]).any():
        yield Notice("total_sigma_as_phi")
    if not field.phi[exposed].any():
        if hazard.correlation_range is not None:
            yield Notice("no_effect", option="--correlation-range", reason=Notice("phi_is_zero"))
    elif hazard.crs and 0 < (hazard.correlation_range or 0) < _SHORT_RANGE:
        yield Notice("short_correlation_range", metres=hazard.correlation_range)
    elif field.range is not None and field.measure:
        distance = map_distance_in_words(replace(network, crs=hazard.crs), field.range)
        yield Notice("usual_correlation_range", range=distance, measure=field.measure)


def _two_deviations(given: object) -> tuple[float, float]:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if len(values) != 2:
        raise InputError(
            f"--hazard-sigma: found {len(values)}, expected two numbers: tau for the whole event "
            "and phi for the field, such as 0.3 0.5. Either may be 0."
        )
    tau, phi = (option_amount("--hazard-sigma", str(each), "a deviation") for each in values)
    if not max(tau, phi) <= _MOST_SIGMA:
        raise InputError(
            f"--hazard-sigma: found {max(tau, phi):g}, expected a deviation of ln(intensity) from "
            f"0 to {_MOST_SIGMA:g}."
        )
    return tau, phi


def _usual_measure(network: Network, exposed: Flags) -> str:
    """That of most exposed links, by their map or else by their curve."""
    hazard = network.hazard
    assert hazard
    numbers = hazard.exposure.measure
    usual = int(np.bincount(numbers[exposed], minlength=1).argmax())
    curves = (network.links.curve[link] for link in np.flatnonzero(exposed & (numbers == usual)))
    stated = next((curve.measure for curve in curves if curve and curve.measure), "")
    return hazard.measures[usual].name or measure_named(stated)


def _centres(network: Network, chosen: Flags, roads: Indices) -> Floats:
    """Shape (3, links): each chosen link's road's centre of gravity, in metres if that is known."""
    segments = Segments.of(network, chosen)
    flat = segments.ends.reshape(-1, 2)
    points = in_space(flat, network.crs) if network.crs else np.pad(flat, ((0, 0), (0, 1)))
    owners, middles = roads[segments.link], (points[::2] + points[1::2]) / 2
    lengths = np.bincount(owners, segments.length, len(roads))[owners]
    shares = np.where(lengths > 0, segments.length, 1)
    shares /= np.bincount(owners, shares)[owners]
    centres = [np.bincount(owners, shares * axis, len(roads))[roads] for axis in middles.T]
    return np.array(centres)


def _span(values: Floats) -> str:
    low, high = (f"{each:.2g}" for each in (values.min(), values.max()))
    return low if math.isclose(float(low), float(high)) else f"{low}–{high}"
