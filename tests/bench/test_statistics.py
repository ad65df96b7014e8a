import math

import pytest

from seqopt.bench.report.statistics import Series, duration, performance_ratios


def test_the_statistics_count_misses():
    def row(method, size, seconds):
        solved = {"outcome": "solved", "objective": 4, "bound": 4}
        missed = {"outcome": "time-out", "objective": 3, "bound": 6}
        shared = {"method": method, "size": size, "digest": size, "time_limit": 5, "maximize": True}
        return {**shared, "seconds": seconds or 5, **(solved if seconds else missed)}

    times = {"steady": [0.99, 0.99, 0.99], "patchy": [0.09, None, 0.09]}
    series = Series("s", [row(m, size, t) for m in times for size, t in enumerate(times[m], 1)])
    patchy, steady = series.standings
    assert patchy.mean_seconds == pytest.approx((0.1 * 10.01 * 0.1) ** (1 / 3) - 0.01)
    assert (patchy.proves_to, patchy.first_miss, steady.proves_to, steady.first_miss) == (
        1,
        2,
        3,
        None,
    )
    assert (patchy.gap, patchy.behind) == pytest.approx((0.5 / 3, 0.25 / 3))
    assert performance_ratios(series) == {
        "steady": pytest.approx([1, 11, 11]),
        "patchy": [1, 1, math.inf],
    }


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0 µs"), (2.62e-7, "0.262 µs"), (0.00099996, "1 ms"), (0.25, "250 ms"), (1234, "1,234 s")],
)
def test_durations_keep_three_digits(seconds, text):
    assert duration(seconds) == text
