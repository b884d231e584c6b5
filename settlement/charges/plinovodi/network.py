"""The most that can pass through a network of limits, whatever the order in which its paths were given."""

from collections import defaultdict, deque
from collections.abc import Hashable
from fractions import Fraction


class Network:
    def __init__(self) -> None:
        self._room: dict[Hashable, dict[Hashable, Fraction]] = defaultdict(dict)

    def allow(self, tail: Hashable, head: Hashable, most: Fraction) -> None:
        self._room[tail][head] = most
        self._room[head].setdefault(tail, Fraction(0))

    def passed(self, tail: Hashable, head: Hashable) -> Fraction:
        return self._room[head][tail]

    def send(self, source: Hashable, sink: Hashable, most: Fraction) -> None:
        """As much of `most` as fits. What was sent before may be rerouted, and is never lessened (Edmonds–Karp)."""
        while most > 0 and (path := self._shortest_path(source, sink)):
            amount = min(most, *(self._room[tail][head] for tail, head in path))
            for tail, head in path:
                self._room[tail][head] -= amount
                self._room[head][tail] += amount
            most -= amount

    def _shortest_path(self, source: Hashable, sink: Hashable) -> list[tuple[Hashable, Hashable]]:
        came_from, waiting = {source: source}, deque([source])
        while waiting and sink not in came_from:
            tail = waiting.popleft()
            for head, room in self._room[tail].items():
                if room and head not in came_from:
                    came_from[head] = tail
                    waiting.append(head)
        path, node = [], sink
        while node in came_from and node != source:
            path.append((came_from[node], node))
            node = came_from[node]
        return path
