"""The distribution works in a new environment, away from the checkout."""

import shutil
import subprocess
import sys

import pytest

from tests.support.arena import ROOT, environment


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.installs
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_a_tournament(start, tmp_path, unavailable, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, ROOT)
        [target] = tmp_path.glob("*.whl")
    elif shutil.which("git") and (ROOT / ".git").exists():
        target = f"git+{ROOT.as_uri()}"
    else:
        unavailable("this is no git checkout")
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    programs = tmp_path / "venv" / "bin"
    run(
        programs / "pip",
        "install",
        "--no-compile",
        "-c",
        ROOT / "requirements" / "runtime.txt",
        target,
    )

    env = environment(data_dir=tmp_path / "data", log_format="json") | {
        "NUMBA_CACHE_DIR": str(tmp_path / "cache")
    }
    del env["PYTHONPATH"]
    stack = start(program=[programs / "arena"], server_options={"env": env})
    assert stack.server.events("compiling kernels")
    job = stack.client.submit(
        {"strategies": [{"kind": "aon_range", "from": 1, "to": 50}], "rank_by": "abundance"}
    )
    results = stack.client.results(job)
    assert results["ranking"][0]["name"] == "AoN_16"
    assert all(stack.client.answers(path) for path in ("/", "/docs", f"/tournaments/{job}"))
    stack.server.terminate()
    stack.server.start()
    stack.wait_until_ready()
    assert not stack.server.events("compiling kernels")
    assert stack.client.results(job) == results
    assert "AoN_16" in run(programs / "arena", "reproduce", "fig5", cwd=tmp_path, env=env)
