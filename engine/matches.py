"""One match, answered at once."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.admission import check_match
from engine.kinds import Lookup, concrete
from engine.limits import DEFAULT_LIMITS, Limits
from engine.machine import OUTCOMES
from engine.referee import ERRORS, SHARES, Referee, both_sides, simulation_notes
from engine.requests import MatchRequest
from engine.results import MatchResult, provenance
from engine.schema import parse


def play_match(
    request: MatchRequest | Mapping[str, Any],
    *,
    limits: Limits = DEFAULT_LIMITS,
    look_up: Lookup | None = None,
) -> MatchResult:
    """The expected result of a match, with a seeded sample of its play."""
    request = parse(MatchRequest, request).seeded()
    first, second = (concrete(item, look_up) for item in request.strategies)
    simulated = check_match(first, second, request, limits) == "simulation"
    referee = Referee([first, second], request, limits, "max_calculator_seconds")
    record = referee.simulate(0, 1) if simulated else referee.solve(np.array([[0, 1]]))[0]
    payoffs, cooperation = both_sides(record[None], request)
    return MatchResult(
        names=[first.label, second.label],
        payoffs=payoffs.ravel().tolist(),
        payoff_errors=record[ERRORS].tolist(),
        cooperation=cooperation.ravel().tolist(),
        outcomes=dict(zip(OUTCOMES, record[SHARES].tolist(), strict=True)),
        sample=[OUTCOMES[outcome] for outcome in referee.sample(0, 1, request.sample_rounds)],
        notes=request.game.notes() + simulation_notes(request, int(simulated)),
        provenance=provenance(request, simulated_matches=int(simulated)),
    )
