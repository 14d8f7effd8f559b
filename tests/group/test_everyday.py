import numpy as np

from tfpeaks.group.everyday import cohort_measures, cohort_table


def periods(*delta):
    count = len(delta)
    return {
        "period": np.arange(count) + 1,
        "minutes": np.full(count, 20.0),
        "delta_uv2": np.array(delta, dtype=float),
        "theta_peaks_per_minute": np.full(count, 3.0),
    }


def test_a_period_that_a_sleeper_does_not_reach_is_missing():
    tables = [periods(), periods(1000, 100, 10, 10, 10), periods(100)]
    measures = cohort_measures("nrem_periods", tables)
    assert measures.names[:3] == ("period 1 length", "period 1 delta power", "period 1 theta rate")
    assert measures.values.shape == (3, 12)
    expected = [[np.nan, np.nan], [30, 20], [20, np.nan]]
    np.testing.assert_allclose(measures.values[:, [1, 4]], expected)

    cohort = [
        {"name": name, "subject": name[0], "night": name[2]} for name in ("a_1", "a_2", "b_1")
    ]
    assert cohort_table(tables, cohort)["recording"].tolist() == ["a_2"] * 5 + ["b_1"]
