"""The matches of a tournament as one numbered list that can be cut anywhere.

Memory-1 pairs are not on the list: `engine.payoffs` fills them as one table.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine import cost
from engine.arrays import Flags, Ints
from engine.machine import Shape
from engine.requests import MatchRules

LONGEST_PIECE = 200_000  # matches; bounds the memory of their records


class Piece(NamedTuple):
    start: int
    stop: int
    seconds: float


class Schedule:
    """`known` marks strategies whose matches with each other need not be played again."""

    def __init__(self, shapes: Sequence[Shape], rules: MatchRules, known: Flags) -> None:
        distinct = {shape: cost.coarse(shape) for shape in dict.fromkeys(shapes)}
        classes = list(dict.fromkeys(distinct.values()))
        numbers = {shape: classes.index(coarse) for shape, coarse in distinct.items()}
        self._class = np.array([numbers[shape] for shape in shapes])
        costs = [[cost.match_cost(a, b, rules) for b in classes] for a in classes]
        self._nanoseconds = np.array([[match.nanoseconds for match in row] for row in costs])
        self._simulated = np.array([[m.method == "simulation" for m in row] for row in costs])
        in_table = np.array([costs[c][c].method == "table" for c in range(len(classes))])
        self.in_table: Flags = in_table[self._class]

        # In this order everybody's opponents are one run: new, new in the table, known, both.
        group = 2 * known + self.in_table
        self._order = np.argsort(group, kind="stable")
        ends = np.cumsum(np.bincount(group, minlength=4))
        rows = np.arange(ends[1])
        self._first_column = np.where(rows < ends[0], rows, ends[1])
        lengths = np.where(rows < ends[0], ends[3], ends[2]) - self._first_column
        self._row_starts = np.concatenate([[0], np.cumsum(lengths)])

    def __len__(self) -> int:
        return int(self._row_starts[-1])

    def pairs(self, start: int, stop: int) -> Ints:
        """The players of matches `start` to `stop`, the lower index first."""
        numbers = np.arange(start, stop)
        rows = np.searchsorted(self._row_starts, numbers, side="right") - 1
        columns = self._first_column[rows] + numbers - self._row_starts[rows]
        first, second = self._order[rows], self._order[columns]
        return np.stack([np.minimum(first, second), np.maximum(first, second)], axis=1)

    def simulated(self, pairs: Ints) -> Flags:
        flags: Flags = self._simulated[self._class[pairs[:, 0]], self._class[pairs[:, 1]]]
        return flags

    def simulated_matches(self) -> int:
        """Among all strategies, known ones too."""
        members = np.bincount(self._class)
        ordered = members @ self._simulated @ members
        return int(ordered + members @ self._simulated.diagonal()) // 2

    def pieces(self, seconds: float, start: int = 0, stop: int | None = None) -> list[Piece]:
        """Cut a range of matches into pieces of about `seconds` each."""
        stop = len(self) if stop is None else stop
        pieces = []
        for offset in range(start, stop, LONGEST_PIECE):
            classes = self._class[self.pairs(offset, min(offset + LONGEST_PIECE, stop))]
            each = self._nanoseconds[classes[:, 0], classes[:, 1]] / cost.SECOND
            before = np.concatenate([[0], np.cumsum(each)])
            cuts = np.flatnonzero(np.diff(before[:-1] // seconds)) + 1
            for first, last in itertools.pairwise([0, *cuts.tolist(), len(each)]):
                work = float(before[last] - before[first])
                pieces.append(Piece(offset + first, offset + last, work))
        return pieces
