import numpy as np
import pytest

import axinotch as an
from axinotch.solving.yield_ratios import Reading, YieldRatios


def test_many_equal_spells_of_yielding_count_as_one_so_that_the_zone_can_be_smoothed():
    material, flow = an.Material(2.6e5, 0.3, 300), 1e-3  # 3G is 300,000 MPa
    readings, accumulated = [], 0.0
    for increment in [flow, flow, 0.0] * 50:
        accumulated += increment
        trial = 300 + 3e5 * increment if increment else 100
        values = (np.array([value]) for value in (trial, accumulated, increment))
        readings.append(Reading(*values, reported=(np.zeros((1, 4)),) * 2))
    ever, records = YieldRatios(material, 4).follow(readings)
    assert ever[:, 0] == pytest.approx([2] + [3] * 149)
    assert records[:, 0, -1] == pytest.approx([2, 3, 1 / 3] * 50)
