"""A collection that lets one part of resagis hold things of which it knows nothing."""

from collections.abc import Iterator
from typing import Any, TypeVar, cast

Thing = TypeVar("Thing")


class ByType:
    """A collection with at most one thing of each class, which is the key to find it by."""

    def __init__(self, *things: object) -> None:
        self._things: dict[type, Any] = {type(thing): thing for thing in things}

    def __getitem__(self, kind: type[Thing]) -> Thing:
        return cast(Thing, self._things[kind])

    def __iter__(self) -> Iterator[object]:
        return iter(self._things.values())

    def get(self, kind: type[Thing]) -> Thing | None:
        return self._things.get(kind)

    def add(self, thing: object) -> None:
        """Add a thing, in place of any other of its class."""
        self._things[type(thing)] = thing
