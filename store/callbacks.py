"""The outbox of webhooks. One becomes due in the transaction that ends its job."""

import base64
import secrets
from datetime import datetime, timedelta
from typing import Any

import sqlalchemy as sa

from store.database import now
from store.settings import Settings
from store.tables import Record, callbacks

LONGEST_PAUSE = 6 * 3600
SENDING_SECONDS = 10  # an attempt that says nothing for this long is taken as lost


def new_secret() -> str:
    return "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()


def register(connection: sa.Connection, tournament_id: str, *, url: str, secret: str) -> None:
    values = {"url": url, "secret": secret, "status": "pending", "attempts": 0}
    connection.execute(callbacks.insert(), values | {"tournament_id": tournament_id})


def find(connection: sa.Connection, tournament_id: str) -> Record | None:
    query = callbacks.select().where(callbacks.c.tournament_id == tournament_id)
    return connection.execute(query).first()


def _update(connection: sa.Connection, tournament_id: str, *only_if: Any, **values: Any) -> None:
    query = callbacks.update().where(callbacks.c.tournament_id == tournament_id, *only_if)
    connection.execute(query, values)


def make_due(connection: sa.Connection, tournament_id: str, moment: datetime) -> None:
    _update(connection, tournament_id, due_at=moment)


def due(connection: sa.Connection) -> list[Record]:
    query = sa.select(callbacks.c.tournament_id, callbacks.c.woken_at)
    return list(connection.execute(query.where(callbacks.c.due_at <= now(connection))))


def mark_woken(connection: sa.Connection, tournament_id: str) -> None:
    _update(connection, tournament_id, woken_at=now(connection))


def claim(connection: sa.Connection, tournament_id: str) -> Record | None:
    moment = now(connection)
    return connection.execute(
        callbacks.update()
        .where(callbacks.c.tournament_id == tournament_id, callbacks.c.due_at <= moment)
        .values(
            attempts=callbacks.c.attempts + 1, due_at=moment + timedelta(seconds=SENDING_SECONDS)
        )
        .returning(callbacks)
    ).first()


def record(
    connection: sa.Connection, claimed: Record, error: str | None, settings: Settings
) -> None:
    """Note how an attempt went. Pauses between attempts triple."""
    status, due_at = "failed" if error else "delivered", None
    if error and claimed.attempts < settings.callback_attempts:
        pause = settings.callback_retry_seconds * 3 ** min(claimed.attempts - 1, 30)
        status, due_at = "pending", now(connection) + timedelta(seconds=min(pause, LONGEST_PAUSE))
    latest = callbacks.c.attempts == claimed.attempts
    outcome = {"status": status, "error": error, "due_at": due_at, "woken_at": None}
    _update(connection, claimed.tournament_id, latest, **outcome)
