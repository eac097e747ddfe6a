"""Who is at the browser. A key and a participant's token are separate cookies, so that one person
can both host and take part."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.concurrency import run_in_threadpool

from api.context import KEY_COOKIE, Context, browser_context
from api.gate import is_same_origin
from api.routes.competitions import CompetitionView, shown
from store import competitions, participants
from store.errors import Forbidden, Unauthorized

TOKEN_COOKIE = "arena_token"  # its path limits it to one competition
COOKIE_SECONDS = 180 * 86_400


async def _refuse_other_sites(request: Request) -> None:
    if request.method == "POST" and not is_same_origin(request):
        raise Forbidden("Origin: this form was sent from another site")


def page_router(prefix: str = "") -> APIRouter:
    return APIRouter(prefix=prefix, dependencies=[Depends(_refuse_other_sites)])


def remember(request: Request, response: Response, cookie: str, secret: str, path: str) -> Response:
    # Behind a proxy that ends TLS, only the Origin may tell that the browser is on https.
    secure = request.url.scheme == "https" or request.headers.get("origin", "").startswith("https:")
    response.set_cookie(
        cookie, secret, COOKIE_SECONDS, path=path, secure=secure, httponly=True, samesite="lax"
    )
    return response


def forget(response: Response, cookie: str, path: str) -> Response:
    response.delete_cookie(cookie, path=path, httponly=True)
    return response


async def _visitor(request: Request) -> Context:
    context = await browser_context(request, KEY_COOKIE)
    request.state.signed_in = context.caller.proven and context.caller.owner is not None
    return context


Visitor = Annotated[Context, Depends(_visitor)]


async def _key_holder(context: Visitor) -> Context:
    context.caller.require_key()
    return context


KeyHolder = Annotated[Context, Depends(_key_holder)]


@dataclass(frozen=True)
class Visit:
    """A browser at one competition."""

    competition: CompetitionView
    by_key: Context
    by_token: Context
    is_host: bool
    participant: str | None

    @property
    def address(self) -> str:
        return f"/competitions/{self.competition.id}"


def participant_name(context: Context, competition_id: str) -> str | None:
    """The caller's name in a competition, if they take part in it."""
    with context.read() as connection:
        competition = competitions.get(connection, competition_id)
        try:
            return str(participants.require(connection, context.caller, competition).name)
        except (Unauthorized, Forbidden):
            return None


async def _visit(competition_id: str, request: Request, by_key: Visitor) -> Visit:
    has_token = TOKEN_COOKIE in request.cookies
    by_token = await browser_context(request, TOKEN_COOKIE) if has_token else by_key

    def look() -> Visit:
        with by_key.read() as connection:
            competition = competitions.get(connection, competition_id)
            view = shown(connection, competition)
        name = participant_name(by_token, competition_id) if has_token else None
        return Visit(view, by_key, by_token, by_key.caller.controls(competition.row.owner), name)

    return await run_in_threadpool(look)


AnyVisit = Annotated[Visit, Depends(_visit)]


def _host_visit(visit: AnyVisit) -> Visit:
    with visit.by_key.read() as connection:
        competitions.get(connection, visit.competition.id).require_host(visit.by_key.caller)
    return visit


HostVisit = Annotated[Visit, Depends(_host_visit)]
