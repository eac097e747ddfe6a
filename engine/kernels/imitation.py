"""The imitation process with mutation, step by step.

Only the strategies in play hold a *slot*, so the cost of a step does not grow with the size of
the set. Steps between mutations are skipped while everybody plays alike. The Fermi rule,
u < 1 / (1 + exp(-x)), is tested as logit(u) < x against a table of quantiles, and only a draw
that falls between two of them needs a logarithm.
"""

import math

import numpy as np

from engine.arrays import Floats, Ints, Words
from engine.kernels.jit import inlined, kernel, routine
from engine.kernels.random import draw, uniform

QUANTILES = 1024
LANES = 16  # slots come in groups that fill whole vector registers
EMPTY = -1


@inlined
def _steps_to_mutation(state: np.uint64, log_no_mutation: float) -> tuple[np.uint64, int]:
    state, chance = uniform(state)
    return state, int(min(math.log(1.0 - chance) / log_no_mutation, 1e18))


@routine
def _seat(
    strategy: int,
    slot: int,
    width: int,
    payoff: Floats,
    seats: Ints,
    slot_of: Ints,
    against: Floats,
    fitness: Floats,
) -> None:
    """Give an unoccupied slot to `strategy`. against[a, b] is what b earns from one a."""
    held, count = seats[0], seats[1]
    if held[slot] != EMPTY:
        slot_of[held[slot]] = EMPTY
    held[slot], slot_of[strategy] = strategy, slot
    total = -payoff[strategy, strategy]
    for other in range(width):
        if held[other] != EMPTY:
            earns = payoff[strategy, held[other]]
            against[other, slot], against[slot, other] = earns, payoff[held[other], strategy]
            total += count[other] * earns
    fitness[slot] = total


@kernel
def imitate(
    payoff: Floats,
    cooperation: Floats,
    selection: float,
    mutation: float,
    steps: int,
    sweep: int,
    population: Ints,
    generator: Words,
    totals: Floats,
) -> None:
    """Advance `population`, which lists each player's strategy, by `steps`.

    Adds to `totals` each strategy's share summed over the steps, then the same for the
    population's cooperation and payoff, which are sampled once in `sweep` steps.
    """
    n, size = len(payoff), len(population)
    scale = selection / (size - 1)
    logit = np.empty(QUANTILES + 1)
    for q in range(QUANTILES + 1):
        logit[q] = np.log(q / (QUANTILES - q + 0.0))
    room = (min(n, size + 1) + LANES - 1) // LANES * LANES
    against, fitness = np.zeros((room, room)), np.zeros(room)
    seats, slot_of = np.empty((2, room), np.int64), np.empty(n, np.int64)
    held, count = seats[0], seats[1]
    players, time_in = np.empty(size, np.int64), np.zeros(room, np.int64)
    held[:], count[:], slot_of[:] = EMPTY, 0, EMPTY
    width = 0
    for player in range(size):
        if slot_of[population[player]] == EMPTY:
            width += 1
            _seat(population[player], width - 1, width, payoff, seats, slot_of, against, fitness)
        players[player] = slot_of[population[player]]
        count[players[player]] += 1
    width = (width + LANES - 1) // LANES * LANES

    log_no_mutation = np.log1p(-mutation)
    state, quiet = _steps_to_mutation(generator[0], log_no_mutation)
    while steps:
        left = min(sweep, steps)
        steps -= left
        # Summing afresh also clears the rounding that the updates below leave in `fitness`.
        while width > LANES and count[width - 1] == 0 and _vacate(seats, slot_of, width):
            width -= LANES
        cooperating = earned = 0.0
        for slot in range(width):
            fitness[slot], time_in[slot] = -against[slot, slot], count[slot] * left
        for slot in range(width):
            if count[slot]:
                cooperating -= count[slot] * cooperation[held[slot], held[slot]]
                for other in range(width):
                    fitness[other] += count[slot] * against[slot, other]
                    if count[other]:
                        pairs = count[slot] * count[other]
                        cooperating += pairs * cooperation[held[slot], held[other]]
        for slot in range(width):
            earned += count[slot] * fitness[slot]
        totals[n] += left * cooperating / (size * (size - 1))
        totals[n + 1] += left * earned / (size * (size - 1))

        while left:
            if quiet and count[players[0]] == size:
                skipped = min(quiet, left)
                quiet, left = quiet - skipped, left - skipped
                continue
            left -= 1
            state, bits = draw(state)
            learner = np.int64(((bits >> np.uint64(37)) * np.uint64(size)) >> np.uint64(27))
            old = players[learner]
            if quiet:
                quiet -= 1
                model = np.int64(
                    ((bits & np.uint64(2**27 - 1)) * np.uint64(size - 1)) >> np.uint64(27)
                )
                new = players[model + (model >= learner)]
                quantile = np.int64((bits >> np.uint64(27)) & np.uint64(QUANTILES - 1))
                lead = scale * (fitness[new] - fitness[old])
                if (new == old) | (lead <= logit[quantile]):
                    continue
                if lead < logit[quantile + 1]:
                    state, within = uniform(state)
                    if lead <= math.log((quantile + within) / (QUANTILES - quantile - within)):
                        continue
            else:
                state, quiet = _steps_to_mutation(state, log_no_mutation)
                state, chance = uniform(state)
                mutant = int(chance * n)
                new = slot_of[mutant]
                if new == EMPTY:
                    new = 0
                    while new < width and (count[new] or (n <= width and held[new] != EMPTY)):
                        new += 1
                    if new == width:
                        width += LANES
                    if time_in[new]:
                        totals[held[new]] += time_in[new] / size
                        time_in[new] = 0
                    _seat(mutant, new, width, payoff, seats, slot_of, against, fitness)
            players[learner] = new
            count[old] -= 1
            count[new] += 1
            time_in[old] -= left
            time_in[new] += left
            for slot in range(width):
                fitness[slot] += against[new, slot] - against[old, slot]

        for slot in range(width):
            if time_in[slot]:
                totals[held[slot]] += time_in[slot] / size
                time_in[slot] = 0

    generator[0] = state
    for player in range(size):
        population[player] = held[players[player]]


@routine
def _vacate(seats: Ints, slot_of: Ints, width: int) -> bool:
    """Give up the last group of slots if nobody occupies it."""
    for slot in range(width - LANES, width):
        if seats[1, slot]:
            return False
    for slot in range(width - LANES, width):
        if seats[0, slot] != EMPTY:
            slot_of[seats[0, slot]], seats[0, slot] = EMPTY, EMPTY
    return True
