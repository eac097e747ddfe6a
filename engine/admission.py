"""Checking a request against the limits, before any set is expanded or any chain is solved."""

import itertools
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from engine import cost, imitation, replicator
from engine.errors import LimitExceeded
from engine.kernels.exact import count_states
from engine.kernels.long_run import DENSE_NS, LARGEST_CORE
from engine.kinds import ListItem, expanded_size, resolve
from engine.limits import DEFAULT_LIMITS, Limits
from engine.machine import Shape
from engine.pack import Pack
from engine.requests import MatchRules, Rules, TournamentRequest
from engine.schema import parse
from engine.sets import StrategySet
from engine.strategies import Strategy

PROBED_STATES = 1_000_000  # in all, for one request: a few hundredths of a second
PROBED_MATCHES = 500
BYTES_PER_CHAIN_STATE, BYTES_PER_MACHINE_STATE = 4000, 120


class Estimate(NamedTuple):
    strategies: int
    seconds: float
    megabytes: float


def check_rules(rules: MatchRules, limits: Limits) -> None:
    limits.enforce("max_rounds", rules.rounds or 0, "rounds: {} rounds")
    limits.enforce("max_rounds", rules.simulation.length, "simulation.length: {} rounds")
    if isinstance(rules, Rules) and rules.evolution and rules.evolution.mutation:
        limits.enforce("max_steps", rules.evolution.steps, "evolution.steps: {} steps")
    if isinstance(rules, Rules) and rules.replicator and rules.replicator.generations:
        limits.enforce(
            "max_steps", rules.replicator.generations, "replicator.generations: {} steps"
        )


def check_shape(shape: Shape, limits: Limits) -> None:
    if shape.family == "machine":
        limits.enforce("max_machine_states", shape.states, "states: {} states")


def count_match_states(first: Strategy, second: Strategy, rules: MatchRules, room: int) -> int:
    """The pairs of states that a match can reach, or 0 if they pass `room`."""
    pack = Pack.of([first.compile(), second.compile()])
    own, other = pack.openings
    return count_states(pack.cooperate, pack.step, own, other, rules.noise, rules.rounds or 0, room)


class _Appeals:
    """A second look at matches whose worst case passes a limit.

    Large machines often reach few of their pairs of states, as an exploiter and its victim do.
    Counting them has a fixed allowance, so a refusal stays quick.
    """

    def __init__(self, rules: MatchRules, limits: Limits, time_limit: str) -> None:
        self.rules, self.limits, self.time_limit = rules, limits, time_limit
        self.states_left, self.matches_left = PROBED_STATES, PROBED_MATCHES

    def check(self, match: cost.MatchCost) -> None:
        self.limits.enforce(
            "max_chain_states", match.states, "strategies: a match may have {} states"
        )
        seconds = match.nanoseconds / cost.SECOND
        self.limits.enforce(self.time_limit, seconds, "strategies: a match may take {} seconds")

    def recount(self, first: Strategy, second: Strategy, bound: cost.MatchCost) -> cost.MatchCost:
        shapes = first.shape(), second.shape()
        counts = any(shape.family == "counter" for shape in shapes)
        if counts or min(self.states_left, self.matches_left) <= 0:
            return bound
        room = min(self.states_left, self.limits.max_chain_states)
        states = count_match_states(first, second, self.rules, room)
        self.states_left -= (states or room) + 20 * sum(shape.states for shape in shapes)
        self.matches_left -= 1
        if not states:
            return bound
        nanoseconds = cost.chain_ns(states, cost.tangled_ns(states), shapes, self.rules)
        return cost.MatchCost("chain", states, min(nanoseconds, bound.nanoseconds))

    def costs(
        self, bound: cost.MatchCost, matches: int, pairs: Iterable[Sequence[Strategy]]
    ) -> list[tuple[cost.MatchCost, int]]:
        """The costs of `matches` of one bound, each with how often it occurs. `pairs` are those
        that can be counted: members of a set cannot."""
        try:
            self.check(bound)
        except LimitExceeded:
            counted = []
            for first, second in pairs:
                counted.append((self.recount(first, second, bound), 1))
                self.check(counted[-1][0])
            if len(counted) < matches:
                raise
            return counted
        return [(bound, matches)]


def check_match(
    first: Strategy, second: Strategy, rules: MatchRules, limits: Limits
) -> cost.Method:
    """Admit one match as a calculator request, and say how it is to be played."""
    check_rules(rules, limits)
    shapes = first.shape(), second.shape()
    for shape in shapes:
        check_shape(shape, limits)
    bound = cost.match_cost(cost.coarse(shapes[0]), cost.coarse(shapes[1]), rules)
    _Appeals(rules, limits, "max_calculator_seconds").costs(bound, 1, [(first, second)])
    return bound.method


def finishing_ns(rules: Rules, size: int) -> float:
    """The work that follows the matches and simulation runs, and that is never split."""
    total = size**2 * 10.0
    if rules.evolution and not rules.evolution.mutation:
        total += size**2 * (20 + 0.2 * rules.evolution.population) + size**3 / 3 * DENSE_NS
    if rules.replicator:
        total += replicator.nanoseconds(rules.replicator, size)
    return total


def estimate(
    request: TournamentRequest | Mapping[str, Any], limits: Limits = DEFAULT_LIMITS
) -> Estimate:
    """The work and memory of a tournament. Raises LimitExceeded, naming the limit."""
    request = parse(TournamentRequest, request)
    return estimate_field(request, request.strategies, [], limits)


def estimate_field(
    rules: Rules, items: Sequence[ListItem], others: Sequence[Shape], limits: Limits
) -> Estimate:
    """`others` are further strategies of which only the shape is at hand."""
    size = expanded_size(items) + len(others)
    limits.enforce("max_strategies", size, "strategies: {} strategies")
    check_rules(rules, limits)
    census: Counter[Shape] = Counter(map(cost.coarse, others))
    listed: dict[Shape, list[Strategy]] = {}
    for item in resolve(items):
        if isinstance(item, StrategySet):
            for shape, members in item.shapes().items():
                census[cost.coarse(shape)] += members
        else:
            check_shape(shape := item.shape(), limits)
            census[cost.coarse(shape)] += 1
            listed.setdefault(cost.coarse(shape), []).append(item)

    appeals = _Appeals(rules, limits, "max_match_seconds")
    nanoseconds, chain_states = finishing_ns(rules, size), 0
    if rules.evolution and rules.evolution.mutation:
        nanoseconds += imitation.nanoseconds(rules.evolution, size)
    for a, b in itertools.combinations_with_replacement(census, 2):
        pairs: Iterable[Sequence[Strategy]]
        if a == b:
            matches = census[a] * (census[a] + 1) // 2
            pairs = itertools.combinations_with_replacement(listed.get(a, []), 2)
        else:
            matches = census[a] * census[b]
            pairs = itertools.product(listed.get(a, []), listed.get(b, []))
        for match, times in appeals.costs(cost.match_cost(a, b, rules), matches, pairs):
            nanoseconds += match.nanoseconds * times
            chain_states = max(chain_states, match.states)

    machine_states = sum(shape.states * members for shape, members in census.items())
    memory = (
        6 * 8 * size**2  # three matrices of matches, fixation, and two to solve it
        + machine_states * BYTES_PER_MACHINE_STATE
        + chain_states * BYTES_PER_CHAIN_STATE
        + 16 * min(chain_states // 4, LARGEST_CORE) ** 2
        + (imitation.memory_bytes(rules.evolution, size) if rules.evolution else 0)
    )
    found = Estimate(size, nanoseconds / cost.SECOND, memory / 1e6)
    limits.enforce("max_job_seconds", found.seconds, "the job's work is estimated at {} seconds")
    limits.enforce("max_job_megabytes", found.megabytes, "the job's memory is estimated at {} MB")
    return found
