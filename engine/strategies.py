"""The kinds of strategy. A kind is a model with a `compile` method, listed in `engine.kinds`."""

import functools
from abc import abstractmethod
from collections.abc import Iterable
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.machine import OUTCOMES, Counter, Family, Machine, Shape
from engine.schema import WHOLE, Index, Model, Name, Probability

Threshold = Annotated[int, Field(strict=True, ge=1, le=1000), WHOLE]


def _certain(chances: Iterable[float]) -> bool:
    return {0, 1}.issuperset(chances)


@functools.lru_cache(maxsize=256)  # a grid repeats a few values thousands of times
def _rounded(chance: float) -> str:
    return f"{chance:z.4g}"


class Strategy(Model):
    kind: str
    name: Name | None = Field(None, description="A label, never an identity.")

    @abstractmethod
    def compile(self) -> Machine: ...

    @property
    def label(self) -> str:
        return self.name or self.default_name()

    def default_name(self) -> str:
        return self.kind

    def shape(self) -> Shape:
        """Kinds whose structure keeps their matches small say so by overriding this."""
        machine = self.compile()
        family: Family = "counter" if machine.counter else "machine"
        return Shape(family, len(machine.cooperate), machine.deterministic)

    def named(self, name: str | None) -> Self:
        return self.model_copy(update={"name": name})


class Memory1(Strategy):
    """Reacts to the last round."""

    kind: Literal["memory1"] = "memory1"
    p: list[Probability] = Field(
        min_length=4,
        max_length=5,
        description="The chance of C after CC, CD, DC, DD. Five values mean [first, ...].",
    )
    first: Probability = Field(1.0, description="The chance of opening with C.")

    @model_validator(mode="after")
    def _split_off_opening(self) -> Self:
        if len(self.p) == 5:
            if "first" in self.model_fields_set and self.first != self.p[0]:
                raise ValueError("five values of p begin with the opening, and `first` differs")
            self.__dict__.update(first=self.p[0], p=self.p[1:])
        return self

    def compile(self) -> Machine:
        return Machine(np.array([*self.p, self.first]), np.tile(np.arange(4), (5, 1)), start=4)

    def default_name(self) -> str:
        chances = self.p if self.first == 1 else [self.first, *self.p]
        return f"[{','.join(map(_rounded, chances))}]"

    def shape(self) -> Shape:
        return Shape("memory1", 5, _certain([*self.p, self.first]))


class MemoryN(Strategy):
    """Reacts to the last n rounds, and opens as if after n rounds of CC."""

    kind: Literal["memory_n"] = "memory_n"
    n: Annotated[int, Field(strict=True, ge=1, le=4), WHOLE]
    p: list[Probability] = Field(
        max_length=256,
        description="4^n chances of C: own moves, then the opponent's; oldest first, C before D.",
    )

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if len(self.p) != 4**self.n:
            raise ValueError(f"p needs {4**self.n} values for n = {self.n}, not {len(self.p)}")
        return self

    def compile(self) -> Machine:
        histories, outcome = 2**self.n, np.arange(4)
        own, other = np.divmod(np.arange(len(self.p))[:, None], histories)
        own, other = (2 * own + outcome // 2) % histories, (2 * other + outcome % 2) % histories
        return Machine(np.array(self.p), own * histories + other, start=0)

    def default_name(self) -> str:
        return f"memory-{self.n}"

    def shape(self) -> Shape:
        return Shape("history", len(self.p), _certain(self.p))


def _streak_machine(k: int, t: int) -> Machine:
    states = np.arange(k + t + 1)
    equal, unequal = np.minimum(states + 1, k + t), np.zeros_like(states)
    if t:
        unequal[-1] = k
    return Machine((states >= k).astype(float), np.stack([equal, unequal, unequal, equal], 1), k)


class AoN(Strategy):
    """All or none: cooperates when the last k rounds all had equal moves."""

    kind: Literal["aon"] = "aon"
    k: Threshold

    def compile(self) -> Machine:
        return _streak_machine(self.k, 0)

    def default_name(self) -> str:
        return f"AoN_{self.k}"

    def shape(self) -> Shape:
        return Shape("streak", self.k + 1, True)


class ADCO(Strategy):
    """Adaptive coordination: AoN that overlooks one unequal round after t more equal ones."""

    kind: Literal["adco"] = "adco"
    k: Threshold
    t: Threshold

    def compile(self) -> Machine:
        return _streak_machine(self.k, self.t)

    def default_name(self) -> str:
        return f"ADCO({self.k},{self.t})"

    def shape(self) -> Shape:
        return Shape("streak", self.k + self.t + 1, True)


class Transitions(Model):
    """The next state after each outcome, own move first."""

    CC: Index
    CD: Index
    DC: Index
    DD: Index


class State(Model):
    cooperate: Probability
    next: Transitions


class StateMachine(Strategy):
    """Any finite machine. States are numbered from 0."""

    kind: Literal["machine"] = "machine"
    start: Index = 0
    states: list[State] = Field(min_length=1, fail_fast=True)

    @model_validator(mode="after")
    def _check_targets(self) -> Self:
        last = len(self.states) - 1
        if self.start > last:
            raise ValueError(f"start is {self.start}, but the states are 0 to {last}")
        for number, state in enumerate(self.states):
            for outcome, target in vars(state.next).items():
                if target > last:
                    raise ValueError(
                        f"states[{number}].next.{outcome} is {target}, "
                        f"but the states are 0 to {last}"
                    )
        return self

    @classmethod
    def of(cls, machine: Machine, name: str | None = None) -> Self:
        states = [
            {"cooperate": chance, "next": dict(zip(OUTCOMES, targets, strict=True))}
            for chance, targets in zip(
                machine.cooperate.tolist(), machine.step.tolist(), strict=True
            )
        ]
        return cls.model_validate({"name": name, "start": machine.start, "states": states})

    def compile(self) -> Machine:
        step = [[s.next.CC, s.next.CD, s.next.DC, s.next.DD] for s in self.states]
        return Machine(np.array([s.cooperate for s in self.states]), np.array(step), self.start)

    def default_name(self) -> str:
        return f"{len(self.states)}-state machine"


def _counting_machine(counter: Counter) -> Machine:
    return Machine(np.ones(1), np.zeros((1, 4), np.int64), 0, counter)


class HardMajority(Strategy):
    """Cooperates only when the opponent has cooperated more often than defected."""

    kind: Literal["hard_majority"] = "hard_majority"

    def compile(self) -> Machine:
        return _counting_machine(Counter(tally=(-1, 1, -1, 1), threshold=-1))

    def default_name(self) -> str:
        return "HardMajority"


class CumulativeReciprocity(Strategy):
    """Cooperates while the opponent's defections minus its own are at most delta."""

    kind: Literal["cumulative_reciprocity"] = "cumulative_reciprocity"
    delta: Index

    def compile(self) -> Machine:
        return _counting_machine(Counter(tally=(0, 1, -1, 0), threshold=self.delta))

    def default_name(self) -> str:
        return f"CURE_{self.delta}"
