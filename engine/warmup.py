"""Compile or load every kernel now, so that no request has to wait for it."""

from engine.admission import count_match_states
from engine.requests import MatchRules
from engine.strategies import AoN
from engine.tournament import run_tournament


def warm_up() -> None:
    run_tournament({"strategies": [{"kind": "memory1_grid", "levels": 4}]})
    run_tournament({"strategies": ["TFT", "AoN_2"], "rounds": 2, "replicator": {"generations": 1}})
    run_tournament(
        {
            "strategies": ["HardMajority"],
            "simulation": {"length": 1},
            "evolution": {"mutation": 0.1, "steps": 1},
        }
    )
    count_match_states(AoN(k=1), AoN(k=1), MatchRules(), 4)
