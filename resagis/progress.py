"""How long work tells its caller how far it is. A caller may stop it by raising an exception."""

from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

Item = TypeVar("Item")

# Is told what is being done, and the share of the whole that is finished.
Progress = Callable[[str, float], None]
# Is told the share of one stage that is finished.
Advance = Callable[[float], None]


def unheeded(*_: object) -> None:
    """Stand in as the Progress or the Advance of a caller who does not follow the work."""


def between(advance: Advance, start: float, end: float) -> Advance:
    """Give the Advance of a step that takes its stage from one share to another."""
    return lambda done: advance(start + (end - start) * done)


def in_steps(items: Collection[Item], advance: Advance) -> Iterator[tuple[Item, Advance]]:
    """Yield each item with the Advance of its own step, and report each step that is done."""
    for done, item in enumerate(items):
        yield item, between(advance, done / len(items), (done + 1) / len(items))
        advance((done + 1) / len(items))
