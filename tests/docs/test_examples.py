"""The manual's examples run, and print what it says."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.arena import ADMIN_KEY, ROOT, environment
from tests.support.manual import PAGES

BLOCK = re.compile(r"^(<!-- not run: .+? -->\n)?```(\w+)\n((?s:.*?))^```$", re.MULTILINE)
INTERPRETERS = {"sh": ["bash", "-eo", "pipefail", "-c"], "python": [sys.executable, "-c"]}


def blocks(page, language):
    found = BLOCK.findall(page.read_text())
    return [text for excuse, marked, text in found if marked == language and not excuse]


def setting_of(page, request):
    """What the page tells its reader to have at hand."""
    if page.stem == "deploying":
        stack = request.getfixturevalue("hosted")
        empty = request.getfixturevalue("postgres").new_database()
        return environment(url=stack.url, **stack.settings) | {"EMPTY_DATABASE_URL": empty}
    if page.stem == "integrating":
        stack = request.getfixturevalue("start")(admin_key=ADMIN_KEY, allow_private_callbacks=True)
        key = stack.client.ok("POST", "/v1/keys", {"name": "a service"})["key"]
        return environment(url=stack.url, key=key)
    return environment(url=request.getfixturevalue("local").url)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if any(blocks(page, language) for language in INTERPRETERS)],
    ids=lambda page: page.stem,
)
def test_the_examples_of_a_page(page, request, tmp_path):
    env = setting_of(page, request)
    env |= {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{env['PATH']}", "COLUMNS": "100"}
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    printed = ""
    for language, interpreter in INTERPRETERS.items():
        script = "\n".join(blocks(page, language)).replace(
            "http://127.0.0.1:8000", env["ARENA_URL"]
        )
        done = subprocess.run(
            [*interpreter, script],
            env=env,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        printed += done.stdout + done.stderr
    for shown in blocks(page, "output"):
        assert "".join(shown.split()) in "".join(printed.split()), printed
