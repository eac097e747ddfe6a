"""Requests, defined once for the library, the command and the API."""

import secrets
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.kinds import ListItem, Lookup, Single, Streak, expanded_size, resolve
from engine.schema import WHOLE, Count, Index, Model, Name, Number, Probability, Switch

Payoff = Annotated[Number, Field(ge=-1e100, le=1e100)]
Seed = Annotated[int, Field(strict=True, ge=0, lt=2**64), WHOLE]
Size = Annotated[int, Field(strict=True, ge=2, le=10_000), WHOLE]
Runs = Annotated[int, Field(strict=True, ge=2, le=1000), WHOLE]


def draw_seed() -> int:
    return secrets.randbits(53)  # JavaScript reads no more


class Game(Model):
    """Payoffs for one's own outcome: CC, CD, DC, DD."""

    R: Payoff = 3.0
    S: Payoff = 0.0
    T: Payoff = 5.0
    P: Payoff = 1.0

    @property
    def payoffs(self) -> tuple[float, float, float, float]:
        return self.R, self.S, self.T, self.P

    @property
    def magnitude(self) -> float:
        return max(map(abs, self.payoffs))

    def notes(self) -> list[str]:
        if not self.T > self.R > self.P > self.S:
            return ["This game is no prisoner's dilemma: T > R > P > S does not hold."]
        if not 2 * self.R > self.T + self.S:
            return [
                "This game is no strict prisoner's dilemma: 2R > T + S does not hold, so taking "
                "turns to exploit pays at least as well as cooperating."
            ]
        return []


class Simulation(Model):
    """For matches of HardMajority and cumulative reciprocity that have no practical exact value."""

    runs: Runs = 100
    length: Count = Field(100_000, description="Rounds a run; an endless match is cut here.")


class Evolution(Model):
    """Imitation in a finite population."""

    population: Size = 100
    selection: Annotated[Number, Field(ge=0, le=1000)] = 1.0
    mutation: Probability = Field(0.0, description="0 means the exact rare-mutation limit.")
    steps: Count = Field(10_000_000, description="Measured steps, all runs together.")
    runs: Runs = Field(8, description="Independent runs that share the steps.")
    burn_in: Annotated[Number, Field(ge=0, le=10)] = Field(
        0.25, description="Unmeasured steps before each run, as a fraction of its measured ones."
    )


class Replicator(Model):
    """Selection in an infinite population."""

    initial: list[Probability] | None = Field(
        None, fail_fast=True, description="A share for each strategy; equal shares if left out."
    )
    method: Literal["discrete", "continuous"] = "discrete"
    generations: Count | None = Field(
        None, description="The most steps to take; by default from 1,000 to 1,000,000, by size."
    )

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        if self.initial is not None and abs(sum(self.initial) - 1) > 1e-6:
            raise ValueError(f"the shares in `initial` must add up to 1, not {sum(self.initial):g}")
        return self


class Conditions(Model):
    game: Game = Game()
    noise: Annotated[Number, Field(ge=0, le=0.5)] = Field(
        0.01, description="The chance that an intended move is flipped."
    )


class MatchRules(Conditions):
    rounds: Count | None = Field(None, description="A fixed length; endless if left out.")
    stop_probability: Annotated[Number, Field(gt=0, le=1)] | None = Field(
        None, description="The chance that the match ends after each round."
    )
    simulation: Simulation = Simulation()
    seed: Seed | None = Field(None, description="Drawn and recorded if left out.")

    @model_validator(mode="after")
    def _check_horizon(self) -> Self:
        if self.rounds is not None and self.stop_probability is not None:
            raise ValueError("give `rounds` or `stop_probability`, not both")
        return self

    def seeded(self) -> Self:
        return self if self.seed is not None else self.model_copy(update={"seed": draw_seed()})


class Rules(MatchRules):
    """A tournament without its strategies."""

    name: Name | None = None
    self_play: Switch = Field(False, description="Count the match against one's twin.")
    evolution: Evolution | None = Evolution()
    replicator: Replicator | None = None
    rank_by: Literal["score", "abundance"] = "score"

    @model_validator(mode="after")
    def _check_ranking(self) -> Self:
        if self.rank_by == "abundance" and self.evolution is None:
            raise ValueError("`rank_by` is abundance, so `evolution` must not be null")
        return self


class TournamentRequest(Rules):
    strategies: list[ListItem] = Field(min_length=1, fail_fast=True)
    teams: list[Index] | None = Field(
        None,
        fail_fast=True,
        description="A team number for each strategy. Matches within a team do not count.",
    )

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        size = expanded_size(self.strategies)
        initial = self.replicator.initial if self.replicator else None
        for field, values in (("replicator.initial", initial), ("teams", self.teams)):
            if values is not None and len(values) != size:
                raise ValueError(
                    f"`{field}` needs one value for each of {size} strategies, not {len(values)}"
                )
        return self

    def resolved(self, look_up: Lookup) -> Self:
        """The same request with stored strategies written out."""
        return self.model_copy(update={"strategies": resolve(self.strategies, look_up)})


class MatchRequest(MatchRules):
    strategies: list[Single] = Field(min_length=2, max_length=2)
    sample_rounds: Annotated[int, Field(strict=True, ge=1, le=1000), WHOLE] = 50


class GroupRequest(Conditions):
    strategy: Streak
    size: Size


class BestResponseRequest(Conditions):
    strategy: Single
