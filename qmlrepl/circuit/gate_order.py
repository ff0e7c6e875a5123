"""Reordering gates: any order will do that keeps the order of the gates on each wire."""

from collections import deque
from collections.abc import Callable, Sequence


class Frontier:
    """The gates not yet taken, by index. One is ready when it is the next on all its wires."""

    def __init__(self, wires: Sequence[tuple[int, ...]]) -> None:
        self._wires = wires
        self._queues: dict[int, deque[int]] = {}
        self._blockers = [0] * len(wires)
        for index, touched in enumerate(wires):
            for wire in touched:
                if wire in self._queues:
                    self._queues[wire].append(index)
                    self._blockers[index] += 1
                else:
                    self._queues[wire] = deque([index])
        self.ready = {index for index, count in enumerate(self._blockers) if not count}

    def next_on(self, wire: int) -> int | None:
        queue = self._queues[wire]
        return queue[0] if queue else None

    def take(self, index: int) -> list[int]:
        """Remove a ready gate, and return those that this makes ready."""
        self.ready.remove(index)
        freed = []
        for wire in self._wires[index]:
            queue = self._queues[wire]
            queue.popleft()
            if queue:
                self._blockers[queue[0]] -= 1
                if not self._blockers[queue[0]]:
                    freed.append(queue[0])
        self.ready.update(freed)
        return freed

    def take_all(self, wanted: Callable[[int], bool]) -> list[int]:
        """Remove wanted gates for as long as any is ready."""
        taken = [index for index in self.ready if wanted(index)]
        for index in taken:
            taken.extend(filter(wanted, self.take(index)))
        return sorted(taken)
