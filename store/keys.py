"""API keys. Only their hashes are stored."""

import sqlalchemy as sa

from store.access import Caller, digest, new_secret
from store.database import now
from store.errors import NotFound
from store.paging import Page, Window, page
from store.tables import Record, keys, new_id


def issue(connection: sa.Connection, caller: Caller, *, name: str) -> tuple[Record, str]:
    caller.require_admin()
    secret = new_secret("key")
    values = {"id": new_id(), "name": name, "digest": digest(secret), "created_at": now(connection)}
    return connection.execute(keys.insert().values(values).returning(keys)).one(), secret


def revoke(connection: sa.Connection, caller: Caller, *, key_id: str) -> None:
    caller.require_admin()
    since = sa.func.coalesce(keys.c.revoked_at, sa.literal(now(connection), keys.c.revoked_at.type))
    if not connection.execute(
        keys.update().where(keys.c.id == key_id).values(revoked_at=since)
    ).rowcount:
        raise NotFound(f"There is no key {key_id!r}")


def listing(connection: sa.Connection, caller: Caller, window: Window) -> Page:
    caller.require_admin()
    return page(connection, keys.select(), window, newest_first=True)
