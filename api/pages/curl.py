"""A tournament's request as a command to paste into a POSIX shell."""

import json
import shlex
from typing import NamedTuple

from api.pages.inputs.notation import shortest
from engine import TournamentRequest

LONGEST_INLINE_BODY = 3000
REQUEST_FILE = "request.json"


class Command(NamedTuple):
    text: str
    needs_file: bool


def curl_command(request: TournamentRequest, server: str, *, needs_key: bool) -> Command:
    rules = request.model_dump(mode="json", exclude={"strategies"}, exclude_defaults=True)
    strategies = [shortest(item) for item in request.strategies]
    body = json.dumps({"strategies": strategies} | rules, ensure_ascii=False)
    needs_file = len(body) > LONGEST_INLINE_BODY
    lines = [
        f"curl {shlex.quote(server + 'v1/tournaments')}",
        *(['-H "Authorization: Bearer $ARENA_KEY"'] if needs_key else []),
        "-H 'Content-Type: application/json'",
        f"--data-binary {f'@{REQUEST_FILE}' if needs_file else shlex.quote(body)}",
    ]
    return Command(" \\\n  ".join(lines), needs_file)
