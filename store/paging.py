"""Lists in pages that stay stable while rows come and go."""

from typing import Any, NamedTuple

import sqlalchemy as sa

from store.tables import Record


class Window(NamedTuple):
    limit: int = 100
    cursor: int | None = None


class Page(NamedTuple):
    rows: list[Record]
    cursor: int | None  # of the next page


def page(
    connection: sa.Connection,
    query: sa.Select[*tuple[Any, ...]],
    window: Window,
    *,
    newest_first: bool,
) -> Page:
    seq = query.selected_columns.seq
    if window.cursor is not None:
        query = query.where(seq < window.cursor if newest_first else seq > window.cursor)
    query = query.order_by(seq.desc() if newest_first else seq).limit(window.limit + 1)
    rows = list(connection.execute(query))
    return Page(rows[: window.limit], rows[-2].seq if len(rows) > window.limit else None)
