"""The JSON documents of a tournament."""

from typing import Literal

import sqlalchemy as sa

from engine import Results
from store.errors import NotFound
from store.tables import documents

# `earlier` names a tournament whose matches can be reused, and each strategy's place in it.
DocumentName = Literal["request", "results", "earlier"]


def save(connection: sa.Connection, tournament_id: str, name: DocumentName, json: str) -> None:
    connection.execute(
        documents.insert(), {"tournament_id": tournament_id, "name": name, "json": json}
    )


def find(connection: sa.Connection, tournament_id: str, name: DocumentName) -> str | None:
    wanted = documents.c.tournament_id == tournament_id, documents.c.name == name
    found: str | None = connection.scalar(sa.select(documents.c.json).where(*wanted))
    return found


def load(connection: sa.Connection, tournament_id: str, name: DocumentName) -> str:
    if found := find(connection, tournament_id, name):
        return found
    raise NotFound("The tournament has just been deleted")


def results(connection: sa.Connection, tournament_id: str) -> Results:
    return Results.model_validate_json(load(connection, tournament_id, "results"))
