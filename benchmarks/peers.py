"""Runs in the peers' own environment: a task as JSON in, its time and answer as JSON out."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

Work = Callable[[], Any]


def egttools_abundances(payoff: list[list[float]]) -> Work:
    import egttools

    def work() -> Any:
        model = egttools.analytical.StochDynamics(len(payoff), np.array(payoff), pop_size=100)
        transitions, _ = model.transition_and_fixation_matrix(1.0)
        return egttools.utils.calculate_stationary_distribution(transitions)

    return work


def egttools_compiled_abundances(payoff: list[list[float]]) -> Work:
    import egttools

    def work() -> Any:
        game = egttools.games.Matrix2PlayerGameHolder(len(payoff), np.array(payoff))
        model = egttools.analytical.PairwiseComparison(100, game)
        transitions, _ = model.calculate_transition_and_fixation_matrix_sml(1.0)
        return egttools.utils.calculate_stationary_distribution(transitions.T)

    return work


def egttools_imitation(payoff: list[list[float]], runs: int, steps: int) -> Work:
    import egttools

    game = egttools.games.Matrix2PlayerGameHolder(len(payoff), np.array(payoff))
    model = egttools.numerical.PairwiseComparisonNumerical(100, game, 1_000_000)
    return lambda keep=game: model.estimate_strategy_distribution(runs, steps, 10_000, 1.0, 0.1)


def axelrod_tournament(vectors: list[list[float]]) -> Work:
    import axelrod

    players = [axelrod.MemoryOnePlayer(tuple(vector)) for vector in vectors]
    tournament = axelrod.Tournament(players, turns=200, repetitions=10, noise=0.01, seed=1)
    return lambda: np.mean(tournament.play(progress_bar=False).normalised_scores, axis=1)


if __name__ == "__main__":
    prepared = globals()[sys.argv[1]](**json.load(sys.stdin))
    started = time.perf_counter()
    answer = prepared()
    print(json.dumps([time.perf_counter() - started, np.real(answer).tolist()]))
