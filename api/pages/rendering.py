"""From a template to a response."""

import hashlib
from pathlib import Path
from typing import Any

import jinja2
from fastapi import Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse

from api.pages.formats import FILTERS
from engine import CATALOGUE, __version__

STATIC = Path(__file__).parent / "static"

# Each address changes with its file, so that no browser keeps a stale copy after an upgrade.
_ASSETS = {
    file.name: f"/static/{file.name}?v={hashlib.sha256(file.read_bytes()).hexdigest()[:10]}"
    for file in STATIC.iterdir()
}

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("api.pages"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(FILTERS)
_templates.globals.update(assets=_ASSETS, catalogue=CATALOGUE, version=__version__)


def render(request: Request, template: str, status: int = 200, **values: Any) -> Response:
    page = _templates.get_template(template).render(
        path=request.scope["path"],
        hosted=request.app.state.service.settings.hosted,
        signed_in=getattr(request.state, "signed_in", None),  # unknown if no route was reached
        **values,
    )
    # A refused form may echo a lone surrogate, which UTF-8 cannot hold.
    return HTMLResponse(page.encode(errors="replace"), status)


def redirect(address: str) -> Response:
    return RedirectResponse(address, 303)
