"""An order of a circuit's steps that keeps few wires live, however they were written down.

A wire is live from its first step to its last. Steps that only read a wire commute on it. The best
order is hard to find, so there is one rule: finish the live wire that needs the fewest new ones.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush

_CANDIDATES = 32
"""Of more live wires than twice this, only the oldest and the newest are compared."""

_CONE_BITS = 1 << 14
"""Wires share the bits of a cone beyond this many, so that its size stays bounded."""

Wires = Sequence[Sequence[int]]


def narrow_order(
    reads: Wires,
    changes: Wires,
    lasting: Collection[int],
    live: Collection[int] = (),
    free: Collection[int] = (),
) -> list[int]:
    """The steps by index, given the wires that each only reads and those that it changes.

    `lasting` wires never end, `live` ones are there from the start, and `free` ones cost nothing.
    The written order stays unless another is narrower.
    """
    graph = _Graph(reads, changes, frozenset(lasting), frozenset(live), frozenset(free))
    best = list(range(len(reads)))
    width = graph.width(best)
    least = max(len(graph.lasting), len(graph.live), *map(len, graph.costly), 0)
    for seeds in (best, sorted(best, key=graph.heights().__getitem__, reverse=True)):
        if width > least:
            order = _Walk(graph).run(seeds)
            if (found := graph.width(order)) < width:
                best, width = order, found
    return best


class _Graph:
    """Which steps must come before which."""

    def __init__(
        self,
        reads: Wires,
        changes: Wires,
        lasting: frozenset[int],
        live: frozenset[int],
        free: frozenset[int],
    ) -> None:
        self.lasting, self.live = lasting - free, live - free
        self.before: list[list[int]] = []
        self.after: list[list[int]] = [[] for _ in reads]
        self.costly: list[list[int]] = []
        self.steps_on: defaultdict[int, list[int]] = defaultdict(list)
        self.cones: dict[int, int] = {}
        """For each wire, the wires that its steps depend on, as a bit mask."""
        depths: list[int] = []
        writer: dict[int, int] = {}
        readers: defaultdict[int, list[int]] = defaultdict(list)
        written_cone: dict[int, int] = {}
        for step, (read, changed) in enumerate(zip(reads, changes, strict=True)):
            touched = dict.fromkeys((*read, *changed))
            costly = [wire for wire in touched if wire not in free]
            earlier = {writer[wire] for wire in touched if wire in writer}
            cone = 0
            for wire in costly:
                self.steps_on[wire].append(step)
                cone |= _mask(wire)
            for wire in read:
                cone |= written_cone.get(wire, 0)
            for wire in changed:
                cone |= self.cones.get(wire, 0)
                earlier.update(readers.pop(wire, ()))
            for wire in read:
                readers[wire].append(step)
                self.cones[wire] = self.cones.get(wire, 0) | cone
            for wire in changed:
                writer[wire] = step
                self.cones[wire] = written_cone[wire] = cone
            for other in earlier:
                self.after[other].append(step)
            self.before.append(sorted(earlier, key=depths.__getitem__))
            depths.append(depths[self.before[-1][-1]] + 1 if earlier else 0)
            self.costly.append(costly)

    def heights(self) -> list[int]:
        """The longest chain of steps after each."""
        heights = [0] * len(self.after)
        for step in reversed(range(len(heights))):
            heights[step] = max([heights[later] + 1 for later in self.after[step]], default=0)
        return heights

    def width(self, order: Iterable[int]) -> int:
        """The most wires that are live at once."""
        left = {wire: len(steps) for wire, steps in self.steps_on.items()}
        live = {wire for wire in self.live if wire in left or wire in self.lasting}
        widest = len(live)
        for step in order:
            live.update(self.costly[step])
            widest = max(widest, len(live))
            for wire in self.costly[step]:
                left[wire] -= 1
                if not left[wire] and wire not in self.lasting:
                    live.remove(wire)
        return widest


class _Walk:
    """Runs at once whatever adds no wire, and adds wires only on demand."""

    def __init__(self, graph: _Graph) -> None:
        self._graph = graph
        self._order: list[int] = []
        self._done = [False] * len(graph.before)
        self._blockers = [len(earlier) for earlier in graph.before]
        self._pending = {wire: steps[::-1] for wire, steps in graph.steps_on.items()}
        self._left = {wire: len(steps) for wire, steps in graph.steps_on.items()}
        self._busy = dict.fromkeys(sorted(graph.live.intersection(self._left)))
        """The live wires that have steps left, the oldest first."""
        self._started = sum({_mask(wire) for wire in graph.live})
        self._waiting: defaultdict[int, list[int]] = defaultdict(list)
        self._offered = [step for step, count in enumerate(self._blockers) if not count]

    def run(self, seeds: Iterable[int]) -> list[int]:
        """`seeds` are all steps, in the order in which to start them when no wire is busy."""
        self._run_offered()
        for seed in seeds:
            while self._busy:
                self._demand(self._next_on(self._cheapest_wire()))
            self._demand(seed)
        return self._order

    def _cheapest_wire(self) -> int:
        graph = self._graph
        busy: list[int] = list(reversed(self._busy))  # The newest wins a tie.
        if len(busy) > 2 * _CANDIDATES:
            del busy[_CANDIDATES:-_CANDIDATES]
        new = ~self._started
        return min(busy, key=lambda w: (w in graph.lasting, (graph.cones[w] & new).bit_count()))

    def _next_on(self, wire: int) -> int:
        pending = self._pending[wire]
        while self._done[pending[-1]]:
            pending.pop()
        return pending[-1]

    def _demand(self, goal: int) -> None:
        """Run a step after all that it needs. The longest chain goes first, so little waits."""
        stack = [goal]
        while stack:
            step = stack[-1]
            if self._done[step]:
                stack.pop()
            elif self._blockers[step]:
                stack += self._graph.before[step]
            else:
                self._take(step)
                self._run_offered()

    def _run_offered(self) -> None:
        """Run the ready steps that end at least as many wires as they add."""
        lasting = self._graph.lasting
        while self._offered:
            step = heappop(self._offered)
            if self._done[step] or self._blockers[step]:
                continue
            costly = self._graph.costly[step]
            fresh = [wire for wire in costly if wire not in self._busy]
            if not fresh or len(fresh) <= sum(
                [self._left[wire] == 1 and wire not in lasting for wire in costly]
            ):
                self._take(step)
            else:
                for wire in fresh:
                    self._waiting[wire].append(step)

    def _take(self, step: int) -> None:
        self._done[step] = True
        self._order.append(step)
        for later in self._graph.after[step]:
            self._blockers[later] -= 1
            if not self._blockers[later]:
                heappush(self._offered, later)
        for wire in self._graph.costly[step]:
            if wire not in self._busy:
                self._busy[wire] = None
                self._started |= _mask(wire)
                for other in self._waiting.pop(wire, ()):
                    heappush(self._offered, other)
            self._left[wire] -= 1
            if not self._left[wire]:
                del self._busy[wire]
            elif self._left[wire] == 1:
                heappush(self._offered, self._next_on(wire))


def _mask(wire: int) -> int:
    return 1 << wire % _CONE_BITS
