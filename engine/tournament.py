"""A whole tournament: at once through `run_tournament`, or step by step for workers."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from engine import cost, fixation, imitation, replicator
from engine.admission import estimate, finishing_ns
from engine.arrays import Floats, Ints
from engine.imitation import Imitation, Run
from engine.kinds import expand
from engine.limits import DEFAULT_LIMITS, Limits
from engine.pace import Pace, available_cores
from engine.payoffs import Matrices, RoundRobin
from engine.ranking import Abundances, standings, team_numbers
from engine.referee import simulation_notes
from engine.requests import Evolution, TournamentRequest
from engine.results import EvolutionResult, MatrixName, Results, provenance
from engine.schema import parse

RUNS_DISAGREE = (
    "The simulation's runs disagree, so the abundances still depend on where they started and "
    "their errors may be too small. Raise `evolution.steps` or `evolution.burn_in`."
)


@dataclass(frozen=True)
class Outcome:
    """The results document, and the matrices in request order."""

    results: Results
    names: list[str]
    payoff: Floats
    cooperation: Floats
    payoff_error: Floats
    fixation: Floats | None  # only in the rare-mutation limit

    @property
    def matrices(self) -> dict[MatrixName, Floats]:
        found: dict[MatrixName, Floats] = {
            "payoff": self.payoff,
            "cooperation": self.cooperation,
            "payoff_error": self.payoff_error,
        }
        return found if self.fixation is None else found | {"fixation": self.fixation}


class Effort(NamedTuple):
    """Estimated seconds of each step."""

    playing: float
    sampling: float
    finishing: float


class Tournament:
    """The steps of a seeded request. However they are cut or spread, the numbers are the same."""

    def __init__(
        self, request: TournamentRequest, limits: Limits, earlier_places: Ints | None = None
    ) -> None:
        self.request = request
        strategies = expand(request.strategies)
        self.names = [strategy.label for strategy in strategies]
        self.round_robin = RoundRobin(strategies, request, limits, earlier_places)

    @property
    def simulated_evolution(self) -> Evolution | None:
        evolution = self.request.evolution
        return evolution if evolution and evolution.mutation else None

    @cached_property
    def effort(self) -> Effort:
        size, evolution = len(self.names), self.simulated_evolution
        schedule = self.round_robin.schedule
        return Effort(
            sum(piece.seconds for piece in schedule.pieces(math.inf)),
            imitation.nanoseconds(evolution, size) / cost.SECOND if evolution else 0.0,
            finishing_ns(self.request, size) / cost.SECOND,
        )

    def _competing(self, matrix: Floats) -> Floats:
        """In evolution a teammate counts as one's twin, so that nobody can be fed."""
        if self.request.teams is None:
            return matrix
        teams = team_numbers(self.request, len(matrix))
        return np.where(teams[:, None] == teams, matrix.diagonal()[:, None], matrix)

    def imitation(self, matrices: Matrices) -> Imitation:
        evolution = self.request.evolution or Evolution()
        payoff, cooperation = map(self._competing, matrices[:2])
        return Imitation(payoff, cooperation, evolution, self.request.seed or 0)

    def run(self, pace: Pace, earlier: Matrices | None = None) -> Outcome:
        played, sampled, _ = np.cumsum(self.effort) / sum(self.effort)
        records = self.round_robin.play_range(pace.within(0, played))
        matrices = self.round_robin.assemble(records, pace.within(played, played), earlier)
        runs = []
        if self.simulated_evolution:
            runs = _simulate(self.imitation(matrices), pace.within(played, sampled))
        return self.finish(matrices, runs, pace.within(sampled, 1))

    def finish(self, matrices: Matrices, runs: Sequence[Run], pace: Pace) -> Outcome:
        request, payoff = self.request, self._competing(matrices.payoff)
        notes = request.game.notes()
        summary = abundances = rates = dynamics = sampling = None
        if evolution := request.evolution:
            if evolution.mutation:
                shares, errors, level, mean, sampling = imitation.summarise(runs, evolution)
                abundances = Abundances(shares, errors=errors)
                notes += [] if sampling.runs_agree else [RUNS_DISAGREE]
            else:
                rates, shares, logs = fixation.solve(payoff, evolution, pace.within(0, 0.5))
                abundances = Abundances(shares, logs=logs)
                level, mean = (float((shares * m.diagonal()).sum()) for m in matrices[:2][::-1])
            summary = EvolutionResult(
                method="simulation" if sampling else "rare_mutation",
                cooperation_level=min(level, 1.0),
                mean_payoff=mean,
                sampling=sampling,
                **evolution.model_dump(include={"population", "selection", "mutation"}),
            )
        if request.replicator:
            dynamics = replicator.run(payoff, request.replicator, pace.within(0.5, 1))
            notes += replicator.notes(dynamics)
        simulated = self.round_robin.schedule.simulated_matches()
        notes += simulation_notes(request, simulated)
        if simulated and summary:
            notes.append("Abundances take simulated payoffs as given, without `payoff_error`.")
        if len(set(request.teams or range(len(payoff)))) == 1 and not request.self_play:
            notes.append("There is no opponent, so each score is that of self-play.")
        results = Results(
            name=request.name,
            rank_by=request.rank_by,
            ranking=standings(self.names, matrices, request, abundances),
            evolution=summary,
            replicator=dynamics,
            notes=notes,
            provenance=provenance(request, simulated, sampling is not None),
        )
        errors = np.zeros(payoff.shape) if matrices.payoff_error is None else matrices.payoff_error
        return Outcome(results, self.names, matrices.payoff, matrices.cooperation, errors, rates)


def _simulate(process: Imitation, pace: Pace) -> list[Run]:
    """All runs advance together, a segment at a time, so that the work can stop between two."""
    runs = [process.start(number) for number in range(process.evolution.runs)]
    done = 0.0
    while done < 1:
        *_, done = pace.within(done, done).map(process.advance, runs)
    return runs


def run_tournament(
    request: TournamentRequest | Mapping[str, Any],
    *,
    limits: Limits = DEFAULT_LIMITS,
    threads: int | None = None,
    progress: Callable[[float], object] | None = None,
) -> Outcome:
    """Play a tournament in this process. Raises InvalidInput or LimitExceeded.

    `progress` gets the fraction done between chunks of work; an exception from it stops the run.
    """
    request = parse(TournamentRequest, request).seeded()
    estimate(request, limits)
    pace = Pace(threads or available_cores(), progress or (lambda _: None))
    return Tournament(request, limits).run(pace)
