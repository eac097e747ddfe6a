"""Exact payoffs and evolution for the repeated prisoner's dilemma: data in, arrays out."""

from engine.admission import Estimate, estimate
from engine.axelrod_adapter import from_axelrod
from engine.catalogue import CATALOGUE
from engine.documents import read_json
from engine.errors import ArenaError, InvalidInput, LimitExceeded
from engine.exploit import best_response
from engine.fixation import RareMutation, rare_mutation
from engine.groups import group_cooperation
from engine.kinds import strategy
from engine.limits import Limits
from engine.machine import Machine
from engine.matches import play_match
from engine.requests import (
    BestResponseRequest,
    Evolution,
    Game,
    GroupRequest,
    MatchRequest,
    Replicator,
    Simulation,
    TournamentRequest,
)
from engine.results import BestResponse, GroupResult, MatchResult, Results, Standing
from engine.sets import AoNRange, Memory1Grid
from engine.strategies import (
    ADCO,
    AoN,
    CumulativeReciprocity,
    HardMajority,
    Memory1,
    MemoryN,
    StateMachine,
    Strategy,
)
from engine.tables import read_table
from engine.tournament import Outcome, run_tournament
from engine.version import __version__

__all__ = [
    "ADCO",
    "CATALOGUE",
    "AoN",
    "AoNRange",
    "ArenaError",
    "BestResponse",
    "BestResponseRequest",
    "CumulativeReciprocity",
    "Estimate",
    "Evolution",
    "Game",
    "GroupRequest",
    "GroupResult",
    "HardMajority",
    "InvalidInput",
    "LimitExceeded",
    "Limits",
    "Machine",
    "MatchRequest",
    "MatchResult",
    "Memory1",
    "Memory1Grid",
    "MemoryN",
    "Outcome",
    "RareMutation",
    "Replicator",
    "Results",
    "Simulation",
    "Standing",
    "StateMachine",
    "Strategy",
    "TournamentRequest",
    "__version__",
    "best_response",
    "estimate",
    "from_axelrod",
    "group_cooperation",
    "play_match",
    "rare_mutation",
    "read_json",
    "read_table",
    "run_tournament",
    "strategy",
]
