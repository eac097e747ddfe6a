import json

import pytest

from tests.support.samples import machine


def field(*strategies, **rest):
    return json.dumps({"strategies": strategies or ["TFT"], **rest})


CASES = [
    (
        field({"kind": "memory1", "p": [1, 0, 1.2, 0]}),
        ["strategies[0].p[2]", "1.2", "less than or equal to 1"],
    ),
    (field({"kind": "memory1", "p": [1, 0, float("nan"), 0]}), ["strategies[0].p[2]", "finite"]),
    (field({"kind": "memory1", "p": [1, 0, 1]}), ["strategies[0].p", "4"]),
    (field({"kind": "memory1", "p": [1, 0, 1, 0, 1], "first": 0}), ["strategies[0]", "first"]),
    (field({"kind": "memory1", "p": [True, 0, 1, 0]}), ["strategies[0].p[0]", "number"]),
    (field("TFT", {"kind": "aon", "k": 0}), ["strategies[1].k", "1"]),
    (field("AoN_0"), ["strategies[0].k"]),
    (field("ADCO(3,1001)"), ["strategies[0].t", "1000"]),
    (field("GTFT_1.5"), ["strategies[0]", "0 to 1"]),
    (field({"kind": "aon", "k": 2.5}), ["strategies[0].k", "integer"]),
    (field({"kind": "memory_n", "n": 2, "p": [1] * 15}), ["strategies[0]", "16 values"]),
    (field({"kind": "memory_n", "n": 5, "p": [1] * 16}), ["strategies[0].n", "4"]),
    (field(machine((1, [0, 0, 3, 0]))), ["states[0].next.DC", "0 to 0"]),
    (field(machine((1, [0, 0, 0, 0]), start=1)), ["start", "0 to 0"]),
    (field("WSLX"), ["strategies[0]", "did you mean 'WSLS'"]),
    (field({"kind": "memroy1"}), ["strategies[0]", "did you mean 'memory1'"]),
    (field({"kind": ["aon"]}), ["strategies[0]", "unknown kind"]),
    (field({"k": 3}), ["strategies[0]", "kind"]),
    (field(7), ["strategies[0]", "catalogue name"]),
    (field({"id": "nothing"}), ["id", "nothing"]),
    (field({"kind": "aon_range", "from": 5, "to": 2}), ["strategies[0]", "from"]),
    (field({"kind": "aon", "k": 1, "name": "a\x00b"}), ["strategies[0].name", "U+0000"]),
    (field({"kind": "aon", "k": 1, "name": "\ud800"}), ["strategies[0].name"]),
    (field(**{"\ud800": 1}), ["body"]),
    (field(nosie=0.1), ["nosie", "did you mean 'noise'"]),
    (field(evolution={"populaton": 5}), ["evolution", "did you mean 'population'"]),
    (field(evolution={"population": 1}), ["evolution.population", "2"]),
    (field(noise=0.6), ["noise", "0.5"]),
    (field(game={"R": float("inf")}), ["game.R", "finite"]),
    (field(rounds=10, stop_probability=0.1), ["rounds", "stop_probability", "not both"]),
    (field(rounds=0), ["rounds", "1"]),
    (field(seed=-1), ["seed"]),
    (field(replicator={"initial": [0.5, 0.5]}), ["replicator.initial", "1 strategies"]),
    (field("TFT", "ALLD", replicator={"initial": [0.5, 0.6]}), ["initial", "add up to 1"]),
    (field(rank_by="abundance", evolution=None), ["rank_by", "evolution"]),
    (field(callback_url="ftp://arena.invalid/"), ["callback_url", "http"]),
    ('{"strategies": []}', ["strategies", "at least 1"]),
    ("{}", ["strategies", "required"]),
    ("", ["body", "required"]),
    ("[]", ["body", "object in braces"]),
    (field(population=50), ["population", "belongs inside 'evolution'"]),
    (
        field(callback_url="http://arena.invalid/", callback_secret="x"),
        ["callback_secret", "base64"],
    ),
    ('{"strategies": ["TFT"],\n', ["JSON", "line 2"]),
    ('{"strategies": ["TFT"], "noise": 0, "noise": 0.1}', ["noise", "twice"]),
    ('{"strategies": ["TFT"], "seed": ' + "9" * 5000 + "}", ["digits"]),
    (b'{"name": "\xe9", "strategies": ["TFT"]}', ["UTF-8"]),
]


@pytest.mark.parametrize(("body", "words"), CASES, ids=lambda value: ascii(value)[:60])
def test_a_bad_request_names_its_cause_and_stores_nothing(local, body, words):
    before = [job["id"] for job in local.client.ok("GET", "/v1/tournaments?limit=1")["items"]]
    response = local.client.post("/v1/tournaments", content=body)
    assert response.status_code == response.json()["status"] == 422
    assert response.headers["content-type"] == "application/problem+json"
    assert all(word in response.json()["detail"] for word in words), response.json()["detail"]
    assert [
        job["id"] for job in local.client.ok("GET", "/v1/tournaments?limit=1")["items"]
    ] == before


@pytest.mark.parametrize(
    ("path", "body", "word"),
    [
        ("/v1/strategies", {"kind": "memory1_grid", "levels": 2}, "does not fit here"),
        ("/v1/strategies", {"id": "x"}, "kind"),
        ("/v1/matches", {"strategies": ["TFT"]}, "at least 2"),
        ("/v1/groups", {"strategy": "TFT", "size": 3}, "aon, adco"),
        ("/v1/groups", {"strategy": "AoN_2", "size": 10_001}, "10000"),
        ("/v1/best-responses", {"strategy": "HardMajority"}, "counter"),
    ],
)
def test_other_routes_refuse_alike(local, path, body, word):
    response = local.client.post(path, json=body)
    assert response.status_code == 422
    assert word in response.json()["detail"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_json_as_windows_saves_it(local, encoding):
    body = '{"name": "合作", "strategies": ["TFT"]}'.encode(encoding)
    job = local.client.ok("POST", "/v1/tournaments", content=body)
    assert local.client.job(job["id"])["name"] == "合作"


@pytest.mark.parametrize(
    "path",
    [
        "/v1/nothing",
        "/v1/tournaments/%00",
        "/v1/tournaments/x?wait=nan",
        "/v1/tournaments?cursor=1e99",
    ],
)
def test_bad_addresses_get_a_problem_document(either, path):
    response = either.client.get(path)
    assert response.status_code in (404, 422)
    assert response.headers["content-type"] == "application/problem+json"
