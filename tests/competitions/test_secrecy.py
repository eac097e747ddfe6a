import json

import pytest
import sqlalchemy as sa

from store.database import Database
from store.settings import Settings
from tests.support.competition import Competition
from tests.support.routes import every_request
from tests.support.services import eventually

SECRETS = [
    {"kind": "memory1", "name": "Giveaway", "p": [0.9182736, 0.1928374, 1, 0]},
    "ADCO(731,137)",
]
TRACES = ["Giveaway", "0.9182736", "0.1928374", "[0.9183,", "ADCO(731", '"k":731', '"k": 731']


def finished_live_runs(stack, competition):
    database = Database(Settings(**stack.settings))
    with database.read() as connection:
        query = sa.text(
            "SELECT t.id FROM tournaments t JOIN boards ON t.id = tournament_id "
            "WHERE competition_id = :id AND status = 'succeeded' AND size = 4"
        )
        found = connection.scalars(query, {"id": competition.id}).all()
    database.engine.dispose()
    return found


@pytest.mark.parametrize("leaderboard", ["live", "sealed"])
def test_no_route_gives_an_entry_away(either, leaderboard):
    competition = Competition(
        either, house=["TFT"], entries_per_participant=2, leaderboard=leaderboard
    )
    owner, rival = competition.join("Owner"), competition.join("Rival")
    entries = [competition.enter(owner, strategy) for strategy in SECRETS]
    competition.enter(rival, "WSLS")
    hidden = eventually(lambda: finished_live_runs(either, competition))
    assert all(
        trace in owner.get(f"{competition.path}/entries").text for trace in ("0.9182", '"k":731')
    )

    ids = [*entries, *hidden]
    names = {
        "competition_id": [competition.id],
        "entry_id": entries,
        "tournament_id": ids,
        "strategy_id": ids,
        "participant_id": ["x"],
        "key_id": ["x"],
    }
    onlookers = [competition.stranger, rival, *([either.new_key()] if either.workers else [])]
    walked = 0
    for client in [*onlookers, competition.host]:
        is_host = client is competition.host or (
            client is competition.stranger and not either.workers
        )
        for method, path, options in every_request(
            either.client, names, [{"id": entry} for entry in entries]
        ):
            if is_host and method != "GET" and path.startswith(competition.path):
                continue  # closing would reveal the entries, rightly
            response = client.request(method, path, **options)
            assert not any(trace in response.text for trace in TRACES), (method, path)
            assert hidden[0] not in response.text or hidden[0] in path, (method, path)
            if hidden[0] in path or '"id"' in json.dumps(options):
                assert response.is_client_error, (method, path)
            if leaderboard == "sealed" and client in onlookers and "/leaderboard" in path:
                assert "Owner" not in response.text
            walked += 1
    assert walked > 300

    competition.close()
    revealed = rival.get(f"{competition.path}/entries").text
    assert all(trace in revealed for trace in ("0.9182", '"k":731'))


def test_a_host_with_a_key_sees_a_sealed_board(hosted):
    competition = Competition(hosted, house=["TFT"], leaderboard="sealed")
    assert competition.settled(competition.host)["ranking"]
    assert competition.get("/leaderboard").items() >= {"sealed": True, "ranking": []}.items()
