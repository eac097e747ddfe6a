"""The documents that come back."""

from typing import Literal

from pydantic import BaseModel, Field

from engine.requests import Game, MatchRules, Simulation
from engine.strategies import StateMachine
from engine.version import __version__

MatrixName = Literal["payoff", "cooperation", "payoff_error", "fixation"]


class Provenance(BaseModel):
    version: str
    seed: int
    exact: bool = Field(description="False if any payoff or abundance was simulated.")
    game: Game
    noise: float
    rounds: int | None
    stop_probability: float | None
    simulated_matches: int
    simulation: Simulation | None = Field(description="How those matches were simulated.")


def provenance(
    rules: MatchRules, simulated_matches: int, simulated_evolution: bool = False
) -> Provenance:
    return Provenance(
        version=__version__,
        seed=rules.seed or 0,
        exact=not (simulated_matches or simulated_evolution),
        game=rules.game,
        noise=rules.noise,
        rounds=rules.rounds,
        stop_probability=rules.stop_probability,
        simulated_matches=simulated_matches,
        simulation=rules.simulation if simulated_matches else None,
    )


class Standing(BaseModel):
    rank: int = Field(description="Ties share a rank.")
    index: int = Field(description="The place in the expanded request, from 0.")
    name: str
    score: float = Field(description="The mean payoff a round against the opponents.")
    cooperation: float
    wins: int = Field(description="Opponents that earn less in their match with this strategy.")
    abundance: float | None
    abundance_error: float | None = Field(description="The standard error, if simulated.")
    log10_abundance: float | None = Field(
        description="In the rare-mutation limit; it still tells abundances under 1e-308 apart."
    )


class Sampling(BaseModel):
    steps: int = Field(description="Measured steps, all runs together.")
    burn_in_steps: int = Field(description="Unmeasured steps before each run.")
    runs: int
    cooperation_level_error: float
    r_hat: float = Field(description="The worst split R-hat; near 1 when the runs agree.")
    runs_agree: bool


class EvolutionResult(BaseModel):
    method: Literal["rare_mutation", "simulation"]
    cooperation_level: float
    mean_payoff: float
    population: int
    selection: float
    mutation: float
    sampling: Sampling | None = None


class Basin(BaseModel):
    """Where the first strategy's share ends up from any start strictly between two shares."""

    start: tuple[float, float]
    end: float | None = Field(description="Null if the share stays where it starts.")
    winner: int | None = Field(description="The index of the strategy that takes over, if any.")


class ReplicatorResult(BaseModel):
    method: Literal["discrete", "continuous"]
    final: list[float]
    converged: bool
    generations: int
    times: list[float] = Field(description="Generations, or time for the continuous equation.")
    trajectory: list[list[float]] = Field(description="The shares at each of `times`.")
    payoff_shift: float = Field(description="Added to every payoff to keep fitness positive.")
    interior: float | None = Field(description="The first of two strategies' share at rest.")
    stability: Literal["stable", "unstable"] | None
    basins: list[Basin] | None = Field(description="For two strategies: who wins from where.")


class Results(BaseModel):
    name: str | None
    rank_by: Literal["score", "abundance"]
    ranking: list[Standing]
    evolution: EvolutionResult | None
    replicator: ReplicatorResult | None
    notes: list[str] = Field(description="Warnings, and choices that were made for you.")
    provenance: Provenance

    def in_request_order(self) -> list[Standing]:
        return sorted(self.ranking, key=lambda row: row.index)


class MatchResult(BaseModel):
    names: list[str]
    payoffs: list[float]
    payoff_errors: list[float] = Field(description="Standard errors; 0 when exact.")
    cooperation: list[float]
    outcomes: dict[str, float] = Field(
        description="Shares of rounds, the first player's move first."
    )
    sample: list[str] = Field(description="The outcomes of the first rounds of one match.")
    notes: list[str]
    provenance: Provenance


class GroupResult(BaseModel):
    name: str
    size: int
    cooperation: float


class BestResponse(BaseModel):
    name: str
    payoff: float = Field(description="The most that any opponent can earn, in endless play.")
    self_payoff: float = Field(description="What the strategy earns against its twin.")
    gain: float = Field(description="`payoff` minus `self_payoff`; 0 if it cannot be exploited.")
    victim_payoff: float = Field(description="What the strategy earns against `response`.")
    response: StateMachine
    notes: list[str]
