"""What other services rely on: idempotency, webhooks, metrics and logs."""

import threading
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from prometheus_client.parser import text_string_to_metric_families
from standardwebhooks.webhooks import Webhook

from engine import InvalidInput
from tests.support.samples import ENDLESS
from tests.support.services import eventually
from workers import webhooks

SMALL = {"strategies": ["TFT", "ALLD"]}
CALLING_BACK = {
    "allow_private_callbacks": True,
    "callback_retry_seconds": 0.1,
    "sweep_seconds": 0.1,
}


@pytest.fixture
def receiver():
    """A loopback listener that records requests and answers with its `status`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body, status = self.rfile.read(int(self.headers["Content-Length"])), server.status
            server.received.append((self.path, dict(self.headers), body))
            self.send_response(status)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.received, server.status, server.url = (
        [],
        204,
        f"http://127.0.0.1:{server.server_port}/hook?a=1",
    )
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


def test_one_idempotency_key_gives_one_job_even_in_a_race(either):
    def post(body):
        return either.client.post("/v1/tournaments", json=body, headers={"Idempotency-Key": "once"})

    with ThreadPoolExecutor(12) as pool:
        answers = list(pool.map(post, [SMALL] * 12))
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {
        (202, answers[0].json()["id"])
    }
    assert post(SMALL | {"noise": 0}).status_code == 409


def test_idempotency_keys_are_not_shared_between_api_keys(hosted):
    options = {"headers": {"Idempotency-Key": "mine"}}
    assert (
        len(
            {
                hosted.new_key().ok("POST", "/v1/tournaments", SMALL, **options)["id"]
                for _ in range(2)
            }
        )
        == 2
    )


def test_a_webhook_is_signed_and_retried_across_a_restart(start, receiver):
    stack, receiver.status = start(**CALLING_BACK), 500
    accepted = stack.client.ok("POST", "/v1/tournaments", SMALL | {"callback_url": receiver.url})
    eventually(
        lambda: (
            stack.client.job(accepted["id"])["callback"]["error"] and len(receiver.received) >= 2
        )
    )
    stack.server.kill()
    receiver.status = 204
    stack.server.start()
    stack.wait_until_ready()
    eventually(lambda: stack.client.job(accepted["id"])["callback"]["status"] == "delivered")
    assert len(receiver.received) >= 3
    assert len({headers["webhook-id"] for _, headers, _ in receiver.received}) == 1
    for path, headers, body in receiver.received:
        event = Webhook(accepted["callback_secret"]).verify(body, headers)
        assert (path, event["type"], event["data"]["id"]) == (
            "/hook?a=1",
            "tournament.succeeded",
            accepted["id"],
        )


def test_a_redirect_is_a_failure_and_attempts_are_bounded(start, postgres, receiver):
    stack, receiver.status = start(postgres=postgres, callback_attempts=3, **CALLING_BACK), 307
    secret = "whsec_" + "A" * 32
    job = stack.client.submit(ENDLESS | {"callback_url": receiver.url, "callback_secret": secret})
    stack.client.ok("POST", f"/v1/tournaments/{job}/cancel")
    eventually(lambda: stack.client.job(job)["callback"]["status"] == "failed")
    assert [path for path, _, _ in receiver.received] == ["/hook?a=1"] * 3
    _, headers, body = receiver.received[0]
    assert Webhook(secret).verify(body, headers)["type"] == "tournament.cancelled"


def test_a_loopback_callback_is_refused_by_default(local, receiver):
    response = local.client.post("/v1/tournaments", json=SMALL | {"callback_url": receiver.url})
    assert response.status_code == 422
    assert "ARENA_ALLOW_PRIVATE_CALLBACKS" in response.json()["detail"]


def test_the_guard_checks_the_address_that_it_connects_to(receiver):
    url, asked = f"http://receiver.invalid:{receiver.server_port}/hook", []

    def resolver(host, _port):
        asked.append(host)
        return ["127.0.0.1"]

    webhooks.check_url(url, allow_private=False)  # the name alone gives nothing away
    with pytest.raises(PermissionError):
        webhooks.post(url, b"{}", {}, False, resolver)
    assert receiver.received == []
    assert webhooks.post(url, b"{}", {}, True, resolver) == 204
    assert asked == ["receiver.invalid"] * 2  # once each: there is no second answer to differ
    assert receiver.received[0][1]["Host"] == f"receiver.invalid:{receiver.server_port}"


@pytest.mark.parametrize(
    "address",
    [
        "127.8.0.1",
        "10.0.0.1",
        "172.16.0.1",
        "192.168.0.1",
        "169.254.0.1",
        "100.64.0.1",
        "0.0.0.0",
        "224.0.0.1",
        "::1",
        "::",
        "fe80::1",
        "fd00::1",
        "fec0::1",
        "::ffff:10.0.0.1",
        "64:ff9b::a00:1",
        "2002:a00:1::",
    ],
)
def test_addresses_that_are_not_public(address):
    """Text only: nothing here opens a socket."""
    with pytest.raises(InvalidInput, match="private"):
        webhooks.check_url(
            f"http://{f'[{address}]' if ':' in address else address}/", allow_private=False
        )


def test_addresses_that_are_public():
    assert all(map(webhooks.is_public, ["11.0.0.1", "::ffff:11.0.0.1", "2a00::1"]))


def test_metrics_count_jobs_and_routes(either):
    job = either.client.submit(SMALL)
    either.client.results(job)
    families = text_string_to_metric_families(either.client.get("/metrics").text)
    samples = {(s.name, *s.labels.values()): s.value for family in families for s in family.samples}
    assert samples["arena_jobs", "succeeded"] >= 1
    assert (
        samples[
            "arena_http_requests_total", "GET", "/v1/tournaments/{tournament_id}/results", "200"
        ]
        >= 1
    )
    assert samples["arena_broker_up",] == samples["arena_database_up",] == 1


def test_logs_tie_a_request_to_its_job(hosted):
    response = hosted.client.post(
        "/v1/tournaments", json=SMALL, headers={"X-Request-ID": "trace-1"}
    )
    job = response.json()["id"]
    assert response.headers["X-Request-ID"] == "trace-1"
    assert [
        line["request_id"] for line in hosted.server.events("job accepted") if line["job_id"] == job
    ] == ["trace-1"]
    assert eventually(
        lambda: [
            line for line in hosted.workers[0].events("job succeeded") if line["job_id"] == job
        ]
    )
    hosted.client.get("/v1/tournaments/a%0Aforged")
    assert eventually(
        lambda: [
            line for line in hosted.server.events("request") if line["path"].endswith("a\nforged")
        ]
    )
