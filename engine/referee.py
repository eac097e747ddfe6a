"""Playing pairs of strategies under one set of rules, exactly or by simulation."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from engine import cost
from engine.arrays import Flags, Floats, Ints
from engine.errors import LimitExceeded
from engine.kernels.exact import TOO_MANY_STATES, solve_matches
from engine.kernels.play import play
from engine.limits import Limits
from engine.machine import MIRROR, Machine
from engine.pack import Pack
from engine.requests import MatchRules
from engine.strategies import Strategy

# A match's record: the shares of CC, CD, DC and DD, then each player's standard error.
SHARES, ERRORS, RECORD = slice(0, 4), slice(4, 6), 6
UNENDING = 2**62


class Referee:
    """A record depends on the two strategies and the rules, not on who else takes part."""

    def __init__(
        self, strategies: Sequence[Strategy], rules: MatchRules, limits: Limits, time_limit: str
    ) -> None:
        self.strategies, self.rules = strategies, rules
        self.limits, self.time_limit = limits, time_limit

    @cached_property
    def _machines(self) -> list[Machine]:
        return [strategy.compile() for strategy in self.strategies]

    @cached_property
    def _pack(self) -> Pack:
        return Pack.of(self._machines)

    def _unrolled(self, pairs: Ints) -> tuple[Pack, Ints]:
        """Tables for exact play, and the pairs' opening states in them."""
        counts = self._pack.players[pairs, 2:].any()
        if not counts:
            return self._pack, self._pack.openings[pairs]
        involved, places = np.unique(pairs, return_inverse=True)
        reach = cost.counter_reach(self.rules) or 0
        pack = Pack.of([self._machines[index].unrolled(reach) for index in involved])
        return pack, pack.openings[places.reshape(pairs.shape)]

    def solve(self, pairs: Ints) -> Floats:
        """The exact record of each pair of indices."""
        records, rules = np.zeros((len(pairs), RECORD)), self.rules
        pack, openings = self._unrolled(pairs)
        seconds = getattr(self.limits, self.time_limit)
        failure, culprit = solve_matches(
            pack.cooperate,
            pack.step,
            np.ascontiguousarray(openings),
            rules.noise,
            rules.rounds or 0,
            rules.stop_probability or 0.0,
            self.limits.max_chain_states,
            seconds * cost.SECOND,
            records,
        )
        if failure:
            first, second = (self.strategies[index].label for index in pairs[culprit])
            match = f"strategies: the match of {first!r} and {second!r}"
            if failure == TOO_MANY_STATES:
                most = self.limits.max_chain_states
                raise LimitExceeded(f"{match} has too many states", "max_chain_states", most)
            raise LimitExceeded(
                f"{match} would take more seconds than estimated", self.time_limit, seconds
            )
        return records

    def _count_outcomes(
        self, first: int, second: int, runs: int, length: int, transcript: Ints
    ) -> Floats:
        rules, counts = self.rules, np.zeros((runs, 4))
        digests = [self._machines[index].digest() for index in (first, second)]
        seed = np.random.SeedSequence([rules.seed or 0, *digests]).generate_state(1, np.uint64)[0]
        longest = rules.rounds or (UNENDING if rules.stop_probability else length)
        play(
            self._pack.cooperate,
            self._pack.step,
            self._pack.players[[first, second]],
            rules.noise,
            min(longest, len(transcript) or UNENDING),
            rules.stop_probability or 0.0,
            length,
            seed,
            counts,
            transcript,
        )
        return counts

    def simulate(self, first: int, second: int) -> Floats:
        """The record of one pair from independent runs, as a ratio of totals to lengths."""
        digests = self._machines[first].digest(), self._machines[second].digest()
        if digests[0] > digests[1]:
            return self.simulate(second, first)[[*MIRROR, 5, 4]]
        runs, length = self.rules.simulation.runs, self.rules.simulation.length
        counts = self._count_outcomes(first, second, runs, length, np.empty(0, np.int64))
        if digests[0] == digests[1]:
            counts = (counts + counts[:, MIRROR]) / 2
        lengths, game = counts.sum(axis=1), np.array(self.rules.game.payoffs)
        shares = counts.sum(axis=0) / lengths.sum()
        residuals = (counts - lengths[:, None] * shares) / lengths.mean()
        errors = [(residuals * side).sum(axis=1).std(ddof=1) for side in (game, game[MIRROR])]
        return np.concatenate([shares, np.array(errors) / np.sqrt(runs)])

    def play(self, pairs: Ints, simulated: Flags) -> Floats:
        """The record of each pair: exact, unless it is marked as simulated."""
        records = np.empty((len(pairs), RECORD))
        if not simulated.all():
            records[~simulated] = self.solve(pairs[~simulated])
        for place in np.flatnonzero(simulated):
            records[place] = self.simulate(*pairs[place])
        return records

    def sample(self, first: int, second: int, rounds: int) -> list[int]:
        """The first outcomes of one match; fewer if it ends before."""
        transcript = np.full(rounds, -1, np.int64)
        self._count_outcomes(first, second, 1, rounds, transcript)
        return [outcome for outcome in transcript.tolist() if outcome >= 0]


def both_sides(records: Floats, rules: MatchRules) -> tuple[Floats, Floats]:
    """Payoffs and cooperation rates, each with a row for either side."""
    cc, cd, dc, dd = records[:, SHARES].T
    reward, sucker, temptation, punishment = rules.game.payoffs
    alike = cc * reward + dd * punishment
    payoffs = [alike + (cd * sucker + dc * temptation), alike + (dc * sucker + cd * temptation)]
    return np.array(payoffs), np.minimum([cc + cd, cc + dc], 1.0)


def simulation_notes(rules: MatchRules, matches: int) -> list[str]:
    """What a reader must know when that many matches were simulated."""
    if not matches:
        return []
    runs, length = rules.simulation.runs, f"{rules.simulation.length:,} rounds"
    if rules.rounds or rules.stop_probability:
        length = f"whole matches that add up to at least {length}"
    which = "1 pairing was" if matches == 1 else f"{matches:,} pairings were"
    return [
        f"{which} simulated because of an unbounded counter, in {runs:,} runs of {length}. "
        "The standard errors miss play that is too rare to have come up; more `simulation.runs` "
        "make that less likely."
    ]
