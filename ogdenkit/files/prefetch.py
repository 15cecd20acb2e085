"""Overlap the stages of a long job: reading, valuing and writing."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

_T = TypeVar("_T")


def ahead(items: Iterator[_T]) -> Iterator[_T]:
    """The same items, with the next one made in another thread while this one is used."""
    context = copy_context()
    with ThreadPoolExecutor(1) as worker:
        coming = worker.submit(context.run, lambda: next(items, None))
        while (item := coming.result()) is not None:
            coming = worker.submit(context.run, lambda: next(items, None))
            yield item
