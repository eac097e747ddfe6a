"""Long lists in pages: stored ones by cursor, and rankings sorted over all their rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar
from urllib.parse import urlencode

from fastapi import Depends, Query, Request
from pydantic import BaseModel, Field

from api.routing import Cursor, Pager
from engine import Standing
from store.errors import NotFound
from store.paging import Window

PAGE_ROWS, RANKING_ROWS = 50, 25

Row = TypeVar("Row", bound=Standing)
Column = Literal["rank", "name", "score", "cooperation", "wins", "abundance"]

SORT_KEYS: dict[Column, Callable[[Standing], Any]] = {
    "rank": lambda row: row.rank,
    "name": lambda row: row.name.casefold(),
    "score": lambda row: row.score,
    "cooperation": lambda row: row.cooperation,
    "wins": lambda row: row.wins,
    "abundance": lambda row: (row.abundance or 0, row.log10_abundance or 0),
}


async def _pager(request: Request, cursor: Cursor = None) -> Pager:
    return Pager(request, Window(PAGE_ROWS, cursor))


ByCursor = Annotated[Pager, Depends(_pager)]


class Arrangement(BaseModel):
    """What a query string asks of a ranking."""

    sort: Column = "rank"
    order: Literal["asc", "desc"] = "asc"
    page: int = Field(1, ge=1, le=10**6)
    find: str = Field("", max_length=100)

    def query(self, **changes: object) -> str:
        return "?" + urlencode(self.model_copy(update=changes).model_dump(exclude_defaults=True))

    def sorted_by(self, column: Column) -> str:
        """The best come first, unless the column is already sorted so."""
        first, second = ("asc", "desc") if column in ("rank", "name") else ("desc", "asc")
        order = second if (self.sort, self.order) == (column, first) else first
        return self.query(sort=column, order=order, page=1)


Arranged = Annotated[Arrangement, Query()]


@dataclass(frozen=True)
class Sheet(Generic[Row]):
    """One page of a ranking."""

    rows: list[Row]
    arrangement: Arrangement
    pages: int
    found: int
    best_abundance: float | None


def arrange(ranking: Sequence[Row], arrangement: Arrangement) -> Sheet[Row]:
    wanted = arrangement.find.strip().casefold()
    rows = [row for row in ranking if wanted in row.name.casefold()]
    rows.sort(key=SORT_KEYS[arrangement.sort], reverse=arrangement.order == "desc")
    pages = max(math.ceil(len(rows) / RANKING_ROWS), 1)
    start = (arrangement.page - 1) * RANKING_ROWS
    if arrangement.page > pages:
        raise NotFound(f"page: the ranking ends on page {pages}")
    best = max((row.abundance for row in ranking if row.abundance is not None), default=None)
    return Sheet(rows[start : start + RANKING_ROWS], arrangement, pages, len(rows), best)
