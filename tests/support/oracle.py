"""Plain, slow solvers in high precision. They share no code with the engine."""

import itertools

from mpmath import mp, mpf

from tests.support.samples import OUTCOMES

GAME = (3, 0, 5, 1)


def _chain(first, second, noise):
    """Transition and outcome matrices of two machines in their JSON form, from pair 0."""
    pairs = [(first.get("start", 0), second.get("start", 0))]
    moves = []
    for a, b in pairs:
        own, other = first["states"][a], second["states"][b]
        intend = [mpf(state["cooperate"]) for state in (own, other)]
        c = [p * (1 - mpf(noise)) + (1 - p) * mpf(noise) for p in intend]
        for number, outcome in enumerate(OUTCOMES):
            chance = mp.fprod(
                p if move == "C" else 1 - p for p, move in zip(c, outcome, strict=True)
            )
            target = own["next"][outcome], other["next"][outcome[::-1]]
            if target not in pairs:
                pairs.append(target)
            moves.append((pairs.index((a, b)), number, pairs.index(target), chance))
    step, seen = mp.zeros(len(pairs)), mp.zeros(len(pairs), 4)
    for state, number, target, chance in moves:
        step[state, target] += chance
        seen[state, number] = chance
    return step, seen


def outcome_shares(first, second, noise, rounds=None, stop_probability=None, digits=150):
    """The long run is taken as the limit of a vanishing chance to stop."""
    with mp.workdps(2 * digits + 30):
        step, seen = _chain(first, second, noise)
        n = step.rows
        if rounds:
            both = mp.eye(n + 4)
            both[:n, :n], both[:n, n:] = step, seen
            return [float(total / rounds) for total in (both**rounds)[0, n:]]
        stop = mpf(stop_probability or mpf(10) ** -digits)
        visits = mp.lu_solve((mp.eye(n) - (1 - stop) * step).T, mp.eye(n)[:, 0])
        return [float(share) for share in stop * visits.T * seen]


def fixation(payoff, resident, mutant, size, selection):
    """The paper's formula, term by term."""
    a, b, c, d = (mpf(float(payoff[i][j])) for i in (resident, mutant) for j in (resident, mutant))
    total = term = mpf(1)
    for mutants in range(1, size):
        of_mutant = ((mutants - 1) * d + (size - mutants) * c) / (size - 1)
        of_resident = (mutants * b + (size - mutants - 1) * a) / (size - 1)
        term *= mp.exp(-selection * (of_mutant - of_resident))
        total += term
    return 1 / total


def log_abundances(payoff, size, selection):
    """By the Markov chain tree theorem, which only multiplies and adds."""
    with mp.workdps(40):
        n = len(payoff)
        rates = {
            (i, j): fixation(payoff, i, j, size, selection)
            for i, j in itertools.permutations(range(n), 2)
        }
        weights = [mpf(0)] * n
        for parents in itertools.product(range(n), repeat=n):
            ends = list(range(n))
            for _ in range(n):
                ends = [parents[node] for node in ends]
            if len(set(ends)) == 1:
                weights[ends[0]] += mp.fprod(rates[i, j] for i, j in enumerate(parents) if i != j)
        return [float(mp.log(weight / sum(weights))) for weight in weights]
