"""How a match is played and roughly what that costs, from the shapes of its players alone.

Times are nanoseconds on one core. They decide what is admitted and how work is cut up, and which
counter matches are exact, so they are constants rather than measurements.
"""

import math
from typing import Literal, NamedTuple

from engine.kernels.finite import LARGEST_SQUARE, SQUARE_NS, STEP_NS
from engine.kernels.long_run import DENSE_NS, SPARSE_NS
from engine.kernels.memory1 import SMALLEST_NOISE
from engine.machine import Shape
from engine.requests import MatchRules

SECOND = 1e9
STATE_NS, ROUND_NS, MATCH_NS = 400.0, 15.0, 3000.0
EXACT_COUNTER_STATES, EXACT_COUNTER_NS = 200_000, 0.5 * SECOND

Method = Literal["table", "chain", "simulation"]


class MatchCost(NamedTuple):
    method: Method
    states: int
    nanoseconds: float


def coarse(shape: Shape) -> Shape:
    """Round the size up to four significant bits, so that a large field has few shapes."""
    unit = 1 << max(shape.states.bit_length() - 4, 0)
    return shape._replace(states=-(-shape.states // unit) * unit)


def counter_reach(rules: MatchRules) -> int | None:
    """The rounds that decide a payoff: past them a match goes on with a chance under 1e-17."""
    if rules.stop_probability is None:
        return rules.rounds
    return math.ceil(40 / max(rules.stop_probability, 1e-15))


def uses_table(rules: MatchRules) -> bool:
    """Whether memory-1 pairs take the batched path."""
    return rules.rounds is not None or rules.noise >= SMALLEST_NOISE


def tangled_ns(states: float) -> float:
    """Elimination without structure, which leaves a dense core of about a quarter."""
    return 2 * states * STATE_NS + (states / 4) ** 3 * 0.8 * DENSE_NS


def _chain_size(first: Shape, second: Shape, reach: int) -> tuple[int, float]:
    """A bound on the pair states, and the cost of eliminating them."""
    order = ["counter", "streak", "machine", "history", "memory1"]
    a, b = sorted((first, second), key=lambda shape: order.index(shape.family))
    remembers = b.family in ("history", "memory1")
    if a.family == "counter":
        width = reach + 1 if b.family == "counter" else b.states
        states = (2 * reach + 1) * a.states * width
    elif a.family == "streak" and b.family == "streak":
        states, width = 2 * (a.states + b.states), 1
    elif a.family == "streak":
        width = math.isqrt(b.states) if remembers else b.states  # a streak fixes half a history
        states = a.states * width + 2 * b.states
    else:
        states = a.states * b.states if a.family == "machine" else max(a.states, b.states) + 1
        return states, tangled_ns(states)
    band = 1.5 if b.family == "counter" else 4  # two counters make a grid, which fills in less
    return states, min(states * width**2 * band * SPARSE_NS, tangled_ns(states))


def chain_ns(
    states: int, elimination_ns: float, shapes: tuple[Shape, Shape], rules: MatchRules
) -> float:
    building = MATCH_NS + states * STATE_NS
    if _is_path(*shapes, rules):
        return building
    if rules.rounds is None:
        return building + elimination_ns
    # Chance makes most chains settle; one that does not is stopped by the limit on a match.
    deterministic = all(shape.deterministic for shape in shapes)
    settling = 200 + 40 / max(rules.noise, 1e-15 if deterministic else 0.01)
    stepping = min(rules.rounds, settling) * states * STEP_NS
    if states <= LARGEST_SQUARE:
        stepping = min(stepping, 2 * math.log2(rules.rounds + 1) * states**3 * SQUARE_NS)
    return building + stepping + (elimination_ns if rules.rounds > 1000 else 0)


def _is_path(first: Shape, second: Shape, rules: MatchRules) -> bool:
    """Whether play has no chance in it."""
    return rules.noise == 0 and first.deterministic and second.deterministic


def match_cost(first: Shape, second: Shape, rules: MatchRules) -> MatchCost:
    if first.family == second.family == "memory1" and uses_table(rules):
        return MatchCost(
            "table", 4, 10.0 if rules.rounds is None else 50 * rules.rounds.bit_length()
        )
    reach, path = counter_reach(rules), _is_path(first, second, rules)
    states, elimination_ns = _chain_size(first, second, reach or 0)
    if rules.rounds is not None:
        states = min(states, rules.rounds if path else 4 ** min(rules.rounds, 20))
    if "counter" not in (first.family, second.family):
        return MatchCost("chain", states, chain_ns(states, elimination_ns, (first, second), rules))
    if reach is not None and states <= EXACT_COUNTER_STATES:
        # A counter drifts and never settles, so each round is a step.
        rest = reach * states * STEP_NS / 2 if rules.rounds else elimination_ns
        nanoseconds = MATCH_NS + states * STATE_NS + (0 if path else rest)
        if nanoseconds <= EXACT_COUNTER_NS:
            return MatchCost("chain", states, nanoseconds)
    overshoot = rules.rounds or (1 / rules.stop_probability if rules.stop_probability else 0)
    length = min(max(rules.simulation.length, overshoot), 1e30)
    return MatchCost("simulation", 0, 100 * MATCH_NS + rules.simulation.runs * length * ROUND_NS)
