"""The front page."""

from fastapi import Request, Response
from fastapi.responses import FileResponse

from api.pages.rendering import STATIC, render
from api.pages.views.builder import FIRST_LINEUP
from api.pages.visitors import Visitor, page_router
from api.routes.competitions import list_competitions
from api.routes.tournaments import list_tournaments
from api.routing import Pager
from store.paging import Window

router = page_router()

RECENT = 6


@router.get("/")
def home_page(request: Request, context: Visitor) -> Response:
    pager = Pager(request, Window(RECENT))
    return render(
        request,
        "home.html",
        competitions=list_competitions(context, pager, closed=False).items,
        tournaments=list_tournaments(context, pager).items,
        first_lineup=FIRST_LINEUP,
    )


@router.get("/favicon.ico")
def favicon() -> Response:
    """Browsers ask for it by this name when they show a plot or a JSON document."""
    return FileResponse(STATIC / "icon.svg")
