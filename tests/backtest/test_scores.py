"""Expected values are worked by hand."""

import numpy as np
import pandas as pd
import pytest

from lifecast.backtest.scores import SCORES, pooled, scored, stretches


@pytest.mark.parametrize(("level", "penalty"), [(95, 40), (80, 10)])
def test_the_interval_score_adds_a_penalty_for_each_year_outside(level, penalty):
    observed, same = np.array([80.0, 83.5, 78.0, 82.0]), np.ones(4)
    found = scored(observed, 80.5 * same, (79 * same, 82 * same), (80 * same, 81 * same), level)
    assert found["error"].tolist() == [0.5, 3, 2.5, 1.5]
    assert found["bias"].tolist() == [0.5, -3, 2.5, -1.5]
    assert found["coverage"].tolist() == [1, 0, 0, 1]
    assert found["coverage_80"].tolist() == [1, 0, 0, 0]
    assert found["interval_score"] == pytest.approx([3, 3 + 1.5 * penalty, 3 + penalty, 3])


def test_pooling_weights_each_row_by_its_count():
    rows = pd.DataFrame(
        {"model": list("aab"), "count": [1, 3, 2], **{n: [1.0, 5, 7] for n in SCORES}}
    )
    found = pooled(rows, ["model"])
    assert found[["model", "count", "error"]].to_numpy().tolist() == [["a", 4, 4], ["b", 2, 7]]


def test_horizons_are_grouped_in_tens():
    found = stretches(pd.Series([1, 10, 10.5, 20, 21, 24]))
    assert found.tolist() == ["1-10", "1-10", "11-20", "11-20", "21-24", "21-24"]
