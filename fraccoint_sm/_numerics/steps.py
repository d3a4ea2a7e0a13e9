"""Lets a caller count the steps of searches, however deep they run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[], object] | None] = ContextVar("steps", default=None)


def count_step() -> None:
    """Tell whoever listens that a search has made a step."""
    if (listener := _LISTENER.get()) is not None:
        listener()


@contextmanager
def listening(listener: Callable[[], object]) -> Iterator[None]:
    """Call `listener` at each step made in this thread."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
