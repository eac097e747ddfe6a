"""No container runs here: the file is validated, and its commands run as local processes."""

import contextlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support.arena import ADMIN_KEY, ARENA, ROOT, Client, Process, environment
from tests.support.services import Redis, free_port

SECRETS = {"ARENA_ADMIN_KEY": ADMIN_KEY, "POSTGRES_PASSWORD": "one", "REDIS_PASSWORD": "two"}


@pytest.fixture(scope="module")
def configure(unavailable):
    if not shutil.which("docker-compose"):
        unavailable("docker-compose is not installed")

    def run(secrets):
        # Any file but .env, where an operator keeps real secrets.
        command = ["docker-compose", "--env-file", "settings.env", "config"]
        return subprocess.run(
            command,
            cwd=ROOT,
            env={"PATH": os.environ["PATH"], **secrets},
            capture_output=True,
            text=True,
        )

    return run


def test_the_file_follows_the_compose_specification():
    checker = Path(sys.executable).with_name("check-jsonschema")
    command = [checker, "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    assert subprocess.run(command, capture_output=True).returncode == 0


@pytest.mark.parametrize("secret", SECRETS)
def test_no_secret_has_a_default(configure, secret):
    refused = configure({name: value for name, value in SECRETS.items() if name != secret})
    assert refused.returncode != 0
    assert secret in refused.stderr


def test_its_commands_work_together(configure, postgres, tmp_path):
    services = yaml.safe_load(configure(SECRETS).stdout)["services"]
    assert [name for name, service in services.items() if "ports" in service] == ["api"]
    assert all(service["restart"] and service["healthcheck"] for service in services.values())
    with contextlib.ExitStack() as stack:
        redis, port = stack.enter_context(contextlib.closing(Redis())), str(free_port())
        redis.client().config_set("requirepass", services["redis"]["command"][-1])
        database = postgres.new_database().partition("@")[2]
        here = {"postgres:5432/arena": database, "redis:6379": f"127.0.0.1:{redis.port}"}

        def command(words):
            words = [
                port if word == "8000" else word.replace(":8000", f":{port}") for word in words
            ]
            words = ["127.0.0.1" if word == "0.0.0.0" else word for word in words]
            return [*(ARENA if words[0] == "arena" else [sys.executable]), *words[1:]]

        def env(service):
            values = dict(services[service]["environment"])
            for name, address in here.items():
                values = {key: value.replace(name, address) for key, value in values.items()}
            return environment() | values

        subprocess.run(command(services["migrate"]["command"]), env=env("migrate"), check=True)
        running = {}
        for name in ("api", "sweeper", "worker"):
            running[name] = Process(
                command(services[name]["command"]), env(name), tmp_path / f"{name}.log"
            )
            stack.callback(running[name].kill)
        client = Client(f"http://127.0.0.1:{port}", ADMIN_KEY)
        running["api"].until(lambda: client.answers("/readyz"))
        for name in running:
            subprocess.run(
                command(services[name]["healthcheck"]["test"][1:]), env=env(name), check=True
            )
        # Only the sweeper starts a leaderboard's run, and only the worker finishes it.
        competition = client.ok("POST", "/v1/competitions", {"name": "Composed", "house": ["TFT"]})[
            "id"
        ]
        path = f"/v1/competitions/{competition}/leaderboard"
        assert (
            running["sweeper"].until(lambda: client.ok("GET", path)["ranking"])[0]["name"] == "TFT"
        )
        assert [process.terminate() for process in running.values()] == [0, 0, 0]
