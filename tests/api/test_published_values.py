"""The paper's and the reference solver's numbers, over HTTP, on both set-ups."""

import numpy as np
import pytest

from tests.support.paper import TABLE_1
from tests.support.samples import CLASSICS, GRID, REFERENCE, by_index


def most_abundant(client, *strategies):
    ranking = client.results(client.submit({"strategies": strategies}))["ranking"]
    best = max(ranking, key=lambda row: row["abundance"])
    return best["name"], best["abundance"]


def test_table_1(either):
    job = either.client.submit({"strategies": [{"kind": "aon_range", "from": 1, "to": 10}]})
    either.client.results(job)
    np.testing.assert_allclose(either.client.matrix(job, "payoff"), TABLE_1, rtol=0, atol=0.001)


@pytest.mark.parametrize(
    ("strategies", "name", "abundance", "digits"),
    [
        ([{"kind": "aon_range", "from": 1, "to": 50}], "AoN_16", 0.11266, 5),
        (CLASSICS, "GTFT_0.2", 0.46762, 5),
        ([GRID], "[1,0,0,0.6]", 0.11567, 5),
        ([GRID, "adco(3, 2)"], "ADCO(3,2)", 0.999984, 6),
    ],
)
def test_figures_5_and_6(either, strategies, name, abundance, digits):
    found, share = most_abundant(either.client, *strategies)
    assert (found, round(share, digits)) == (name, abundance)


@pytest.mark.parametrize("case", REFERENCE["tournaments"], ids=lambda case: case["case"])
def test_reference_tournaments(either, case):
    job, expected = either.client.submit(case["request"] | {"seed": 1}), case["expect"]
    results = either.client.results(job)
    for name in {"payoff", "cooperation"} & set(expected):
        np.testing.assert_allclose(
            either.client.matrix(job, name), expected[name], rtol=1e-9, atol=0
        )
    if case["request"].get("evolution", {}).get("mutation"):
        errors = np.array(by_index(results, "abundance_error"))
        assert errors.max() < 0.002
        assert (
            abs(np.array(by_index(results, "abundance")) - expected["abundance"]) < 4 * errors
        ).all()
        return
    assert results["provenance"]["exact"]
    if "abundance" in expected:
        np.testing.assert_allclose(by_index(results, "abundance"), expected["abundance"], rtol=1e-9)
        level = results["evolution"]["cooperation_level"]
        assert level == pytest.approx(expected["cooperation_level"], rel=1e-9)


@pytest.mark.parametrize("case", REFERENCE["groups"])
def test_reference_groups(local, case):
    answer = local.client.ok("POST", "/v1/groups", case["request"])
    assert answer["cooperation"] == pytest.approx(case["cooperation"], abs=1e-12)


@pytest.mark.parametrize("case", REFERENCE["replicator"])
def test_reference_interior_points(local, case):
    request = {
        "strategies": [case["strategy"], case["against"]],
        "noise": case["noise"],
        "replicator": {},
    }
    dynamics = local.client.results(local.client.submit(request))["replicator"]
    assert dynamics["interior"] == pytest.approx(case["interior"], abs=1e-12)
    assert dynamics["stability"] == "unstable"


@pytest.mark.parametrize("case", REFERENCE["best_responses"])
def test_reference_best_responses_and_their_exploiters(local, case):
    answer = local.client.ok("POST", "/v1/best-responses", case["request"])
    assert answer["payoff"] == pytest.approx(case["payoff"], abs=1e-9)
    pair = {
        "strategies": [answer["response"], case["request"]["strategy"]],
        "noise": case["request"]["noise"],
    }
    assert local.client.ok("POST", "/v1/matches", pair)["payoffs"][0] == pytest.approx(
        case["payoff"], abs=1e-9
    )
    ranking = local.client.results(local.client.submit(pair))
    assert by_index(ranking, "score")[0] == pytest.approx(case["payoff"], abs=1e-9)
