import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import relnet
from relnet.model.hazard.curves import Curve, DamageState, StateCurves, powered


def curve(*states, **more):
    return Curve("test", tuple(DamageState("", *each) for each in states), **more)


def chances(curves, intensity, power=1):
    return -np.expm1(-powered(StateCurves.of(curves).risks(np.array(intensity)), np.array(power)))


def test_hwb5_at_four_tenths_of_g():
    states = [curve((median, 0.6)) for median in (0.25, 0.35, 0.45, 0.7)]
    found = chances([*states, None], [0.4] * 5)
    assert found == pytest.approx([0.783286, 0.588058, 0.422186, 0.175489, 0], abs=5e-7)


def test_a_step_closes_only_above_its_median():
    intensity = np.array([0, 0.3, 0.31, np.nan, 9])
    found = chances([curve((0.3, 0))] * 5, intensity, [1, 1, 0.5, 1, 0])
    assert found.tolist() == [0, 0, 1, 0, 0]


def test_both_tails_keep_their_digits():
    risks = StateCurves.of([curve((1, 0.1))] * 2).risks(np.exp([-1.0, 1.0]))
    assert [risks[0], math.exp(-risks[1])] == pytest.approx([7.619853024e-24] * 2, rel=1e-9, abs=0)


def test_curves_follow_their_links():
    links = relnet.read("grid:2x2").links
    weak = curve((0.2, 0.5, 0.4, 10))
    links = replace(links, curve=(None, weak, None, weak), curve_power=np.arange(4.0))
    taken = pickle.loads(pickle.dumps(links.take(np.array([3, 0, 1]))))
    assert taken.curve[0] is taken.curve[2]
    assert taken.curve_power.tolist() == [3, 0, 1]
    np.testing.assert_equal(StateCurves.of(taken.curve).upgraded().median, [0.4, np.nan, 0.4])
