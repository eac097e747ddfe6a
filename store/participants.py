"""The people in a competition. Only the hashes of their tokens are stored."""

import unicodedata

import sqlalchemy as sa

from store import competitions
from store.access import Caller, digest, new_secret
from store.competitions import Competition
from store.errors import Conflict, Forbidden, NotFound, Unauthorized
from store.paging import Page, Window, page
from store.settings import Settings
from store.tables import Record, new_id, participants


def _of(competition_id: str) -> sa.ColumnElement[bool]:
    return participants.c.competition_id == competition_id


def count(connection: sa.Connection, competition_id: str) -> int:
    return connection.execute(sa.select(sa.func.count()).where(_of(competition_id))).scalar_one()


def join(
    connection: sa.Connection,
    competition_id: str,
    settings: Settings,
    *,
    name: str,
    join_code: str | None,
) -> tuple[Record, str]:
    """The participant and their token. People may join before the opening."""
    competition = competitions.get(connection, competition_id, lock=True)
    competition.require_join_code(join_code)
    competition.require_not_closed()
    folded = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    taken = participants.select().where(_of(competition_id), participants.c.folded_name == folded)
    if connection.execute(taken).first():
        raise Conflict(f"name: {name!r} is taken in this competition")
    if count(connection, competition_id) >= settings.max_participants:
        raise Conflict(
            f"The competition is full at {settings.max_participants} participants "
            "(ARENA_MAX_PARTICIPANTS)"
        )
    token = new_secret("token")
    values = {
        "id": new_id(),
        "created_at": competition.at,
        "competition_id": competition_id,
        "name": name,
        "folded_name": folded,
        "digest": digest(token),
    }
    return connection.execute(participants.insert().returning(participants), values).one(), token


def reissue(
    connection: sa.Connection, caller: Caller, competition_id: str, participant_id: str
) -> tuple[Record, str]:
    """A new token; the old one stops working."""
    competitions.lock_as_host(connection, caller, competition_id)
    token = new_secret("token")
    query = participants.update().where(_of(competition_id), participants.c.id == participant_id)
    if row := connection.execute(
        query.values(digest=digest(token)).returning(participants)
    ).first():
        return row, token
    raise NotFound(f"There is no participant {participant_id!r} in this competition")


def listing(connection: sa.Connection, caller: Caller, competition_id: str, window: Window) -> Page:
    competitions.get(connection, competition_id).require_host(caller)
    query = participants.select().where(_of(competition_id))
    return page(connection, query, window, newest_first=False)


def require(connection: sa.Connection, caller: Caller, competition: Competition) -> Record:
    """The caller as a participant of this competition."""
    if not caller.proven:
        raise Unauthorized(
            "This needs a participant's token, sent as `Authorization: Bearer TOKEN`"
        )
    query = participants.select().where(
        _of(competition.id), participants.c.id == caller.participant_id
    )
    if row := connection.execute(query).first():
        return row
    raise Forbidden("This needs the token of a participant of this competition")
