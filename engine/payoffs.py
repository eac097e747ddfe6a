"""Everybody against everybody: the payoff, cooperation and error matrices."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

import numpy as np

from engine.arrays import Floats, Ints
from engine.kernels import memory1
from engine.limits import Limits
from engine.pace import CHUNK_SECONDS, Pace
from engine.referee import ERRORS, Referee, both_sides
from engine.requests import MatchRules
from engine.schedule import Piece, Schedule
from engine.strategies import Memory1, Strategy

TABLE_CELLS = 200_000  # in one call of a memory-1 kernel


class Matrices(NamedTuple):
    """Row against column. `payoff_error` is None when no match was simulated."""

    payoff: Floats
    cooperation: Floats
    payoff_error: Floats | None


class RoundRobin:
    """`earlier_places` gives each strategy's index in the matrices of an earlier round robin
    under the same rules, or -1 for a newcomer. Only newcomers' matches are played."""

    def __init__(
        self,
        strategies: Sequence[Strategy],
        rules: MatchRules,
        limits: Limits,
        earlier_places: Ints | None = None,
    ) -> None:
        self.strategies, self.rules = strategies, rules
        self._places = np.full(len(strategies), -1) if earlier_places is None else earlier_places
        self.schedule = Schedule([s.shape() for s in strategies], rules, self._places >= 0)
        self._referee = Referee(strategies, rules, limits, "max_match_seconds")

    def play(self, piece: Piece) -> Floats:
        """The records of one piece of the schedule."""
        pairs = self.schedule.pairs(piece.start, piece.stop)
        return self._referee.play(pairs, self.schedule.simulated(pairs))

    def play_range(
        self, pace: Pace, start: int = 0, stop: int | None = None
    ) -> Iterable[tuple[int, Floats]]:
        """Records for a range of the schedule, in pieces, each with its first match's number."""
        pieces = self.schedule.pieces(CHUNK_SECONDS, start, stop)
        return pace.map(lambda piece: (piece.start, self.play(piece)), pieces)

    def assemble(
        self, played: Iterable[tuple[int, Floats]], pace: Pace, earlier: Matrices | None = None
    ) -> Matrices:
        """The matrices, from the records of the whole schedule."""
        square = (len(self.strategies),) * 2
        errors = np.zeros(square) if self.schedule.simulated_matches() else None
        matrices = Matrices(np.empty(square), np.empty(square), errors)
        known = np.flatnonzero(self._places >= 0)
        for new, old in zip(matrices, earlier or (), strict=False):
            if new is not None and old is not None:
                new[np.ix_(known, known)] = old[np.ix_(self._places[known], self._places[known])]
        for start, records in played:
            first, second = self.schedule.pairs(start, start + len(records)).T
            sides = (*both_sides(records, self.rules), records[:, ERRORS].T)
            for matrix, (own, other) in zip(matrices, sides, strict=True):
                if matrix is not None:
                    matrix[second, first], matrix[first, second] = other, own
        self._fill_table(matrices, pace)
        return matrices

    def _fill_table(self, matrices: Matrices, pace: Pace) -> None:
        members = np.flatnonzero(self.schedule.in_table)
        if not len(members):
            return
        table, rules = np.zeros((5, len(self.strategies))), self.rules
        vectors = cast(list[Memory1], [self.strategies[index] for index in members.tolist()])
        table[:, members] = np.array([[*vector.p, vector.first] for vector in vectors]).T

        def fill(block: tuple[Ints, Ints]) -> None:
            rows, columns = block
            opponents = np.ascontiguousarray(table[:, columns])
            shared = (table, rows, opponents, columns, rules.game.payoffs, rules.noise)
            if rules.rounds:
                memory1.finite_table(*shared, rules.rounds, *matrices[:2])
            else:
                memory1.long_run_table(*shared, rules.stop_probability or 0.0, *matrices[:2])

        is_new = self._places[members] < 0
        height = max(TABLE_CELLS // len(members), 1)
        pace.each(
            fill,
            [
                (rows[top : top + height], columns)
                for rows, columns in (
                    (members[is_new], members),
                    (members[~is_new], members[is_new]),
                )
                for top in range(0, len(rows), height)
            ],
        )
