import json

from lifecast.backtest import published


def test_coverage_is_that_of_the_main_test_in_the_stored_output(tmp_path, monkeypatch):
    def row(test, e0, e65):
        scores = {"e0": {"all": {"coverage": e0}}, "e65": {"all": {"coverage": e65}}}
        facts = {"level": 95, "populations": 3, "origins": [1980, 1990], "horizon": 20}
        return {"model": "bms", "uncertainty": "trend", "test": test, "scores": scores, **facts}

    monkeypatch.setattr(published, "STORED", tmp_path / "published.json")
    assert published.coverage("bms", "trend") is None
    published.STORED.write_text(json.dumps([row("later", 0.1, 0.2), row("main", 0.7, 0.6)]))
    found = published.coverage("bms", "trend")
    assert (found.e0, found.e65, found.origins) == (0.7, 0.6, (1980, 1990))
    assert "3 populations" in found.basis
    assert published.coverage("bms", "full") is None
    assert published.coverage("cbd", "trend") is None
