"""Simulated play, for machines whose unbounded counter rules out an exact chain.

A player is a state and a counter. It intends C with the state's chance while the counter is at
most its threshold, and D above it; each outcome adds its `tally` to the counter.
"""

import numpy as np

from engine.arrays import Floats, Ints
from engine.kernels.chain import mirrored, noisy
from engine.kernels.jit import kernel
from engine.kernels.random import uniform

OPENING, THRESHOLD, TALLY = 0, 1, 2  # columns of a player's row; TALLY is the first of four


@kernel
def play(
    cooperate: Floats,
    step: Ints,
    players: Ints,
    noise: float,
    rounds: int,
    stop: float,
    length: int,
    seed: np.uint64,
    counts: Floats,
    transcript: Ints,
) -> None:
    """Count outcomes into each row of `counts`, over whole matches of `length` rounds or more.

    The first outcomes of the first match also go to `transcript`.
    """
    recorded, recording = 0, len(transcript) > 0
    for run in range(len(counts)):
        played = 0
        while played < length:
            own, other = players[0, OPENING], players[1, OPENING]
            own_count = other_count = 0
            for _ in range(rounds):
                seed, first = uniform(seed)
                seed, second = uniform(seed)
                intend = cooperate[own] if own_count <= players[0, THRESHOLD] else 0.0
                outcome = 2 * (first >= noisy(intend, noise)[0])
                intend = cooperate[other] if other_count <= players[1, THRESHOLD] else 0.0
                outcome += second >= noisy(intend, noise)[0]
                counts[run, outcome] += 1.0
                played += 1
                if recording:
                    transcript[recorded] = outcome
                    recorded += 1
                    recording = recorded < len(transcript)
                own, other = step[own, outcome], step[other, mirrored(outcome)]
                own_count += players[0, TALLY + outcome]
                other_count += players[1, TALLY + mirrored(outcome)]
                if stop > 0.0:
                    seed, ending = uniform(seed)
                    if ending < stop:
                        break
            recording = False
