"""The smallest machine that plays by a rule, noise or no noise."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from typing import TypeVar

import numpy as np

from engine.machine import OUTCOMES, Machine

Memory = TypeVar("Memory", bound=Hashable)


def minimal_machine(
    start: Memory, chance: Callable[[Memory], float], after: Callable[[Memory, str], Memory]
) -> Machine:
    """`chance(memory)` is that of intending C; `after(memory, "CD")` is the next memory."""
    memories, number = [start], {start: 0}
    step: list[list[int]] = []
    for memory in memories:
        targets = [after(memory, outcome) for outcome in OUTCOMES]
        for target in targets:
            if target not in number:
                number[target] = len(memories)
                memories.append(target)
        step.append([number[target] for target in targets])
    chances = [chance(memory) for memory in memories]
    block = np.array(_equivalence_blocks(chances, step))
    _, members = np.unique(block, return_index=True)
    merged = Machine(np.array(chances)[members], block[np.array(step)[members]], int(block[0]))
    return merged.trimmed()


def _equivalence_blocks(chances: list[float], step: list[list[int]]) -> list[int]:
    """A number for each state, shared by the states that no history tells apart.

    Hopcroft's partition refinement (1971): a block splits when an outcome leads only some of its
    states into another block. The smaller part gets the new number, which makes it O(n log n).
    """
    sources: list[list[list[int]]] = [[[] for _ in step] for _ in OUTCOMES]
    by_chance: dict[float, int] = {}
    block = [by_chance.setdefault(chance, len(by_chance)) for chance in chances]
    members: list[set[int]] = [set() for _ in by_chance]
    for state, targets in enumerate(step):
        members[block[state]].add(state)
        for outcome, target in enumerate(targets):
            sources[outcome][target].append(state)

    waiting = list(range(len(members)))
    while waiting:
        splitter = list(members[waiting.pop()])
        for leading_to in sources:
            entering: defaultdict[int, set[int]] = defaultdict(set)
            for target in splitter:
                for state in leading_to[target]:
                    entering[block[state]].add(state)
            for old, part in entering.items():
                if len(part) == len(members[old]):
                    continue
                smaller = part if 2 * len(part) <= len(members[old]) else members[old] - part
                members[old] -= smaller
                for state in smaller:
                    block[state] = len(members)
                waiting.append(len(members))
                members.append(smaller)
    return block
