import pytest

from tests.support.arena import ADMIN_KEY, Stack
from tests.support.oversized import cap_memory, oversized
from tests.support.samples import ENDLESS, every_stage, random_machines

SMALL = {"strategies": ["TFT"]}


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    with Stack(
        tmp_path_factory.mktemp("capped"), server_options={"preexec_fn": cap_memory}
    ) as stack:
        yield stack


@pytest.mark.parametrize("case", oversized(), ids=lambda case: case[3])
def test_each_limit_is_named_under_a_memory_cap(capped, case):
    path, body, status, limit = case
    response = capped.client.post(path, content=body)
    assert response.status_code == status
    assert f"ARENA_MAX_{limit}" in response.json()["detail"]
    assert capped.client.ok("GET", "/v1/tournaments")["items"] == []


def test_a_body_without_a_declared_length_is_cut_off(capped):
    for path in ("/v1/tournaments", "/v1/strategies/import"):
        assert capped.client.post(path, content=(b" " * 2**20 for _ in range(5))).status_code == 413


def test_stored_machines_cannot_multiply_a_body(capped):
    stored = capped.client.ok("POST", "/v1/strategies", random_machines(1, 4000)[0])
    response = capped.client.post(
        "/v1/tournaments", json={"strategies": [{"id": stored["id"]}] * 5000}
    )
    assert response.status_code == 413


def test_health_answers_throughout_a_heavy_job(start):
    client = start(server_options={"preexec_fn": cap_memory}).client
    job, seen = client.submit(every_stage(machines=150, steps=2 * 10**8)), set()
    while (state := client.job(job, wait=0.05))["status"] in ("queued", "running"):
        assert client.answers("/healthz")
        seen.add(state["progress"])
    assert state["status"] == "succeeded"
    assert len(seen) > 5


def test_queue_and_rate_limits_hold_for_each_key(start):
    stack = start(admin_key=ADMIN_KEY, max_queued_jobs=2, max_requests_per_minute=20)
    busy, other = stack.new_key(), stack.new_key()
    jobs = [busy.submit(ENDLESS) for _ in range(2)]
    refused = busy.post("/v1/tournaments", json=SMALL)
    assert (refused.status_code, "Retry-After" in refused.headers) == (429, True)
    assert "ARENA_MAX_QUEUED_JOBS" in refused.json()["detail"]
    busy.ok("POST", f"/v1/tournaments/{jobs[0]}/cancel")
    busy.submit(SMALL)
    answers = [busy.get("/v1/catalogue") for _ in range(16)]
    assert [answer.status_code for answer in answers] == [200] * 15 + [429]
    assert "ARENA_MAX_REQUESTS_PER_MINUTE" in answers[-1].json()["detail"]
    assert 0 < int(answers[-1].headers["Retry-After"]) <= 60
    assert other.submit(SMALL)
    assert busy.answers("/healthz")
    guesses = [stack.client_for(f"guess-{n}").get("/v1/catalogue").status_code for n in range(21)]
    assert guesses == [401] * 20 + [429]
