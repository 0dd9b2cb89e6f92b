"""Long lists that stay in the library's compact form until an item is asked for."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import SupportsIndex, TypeVar, overload

from ._drawing import MAX_LINES, table_html

Item = TypeVar("Item")

# An iterator fetches this many items at a time.
_BATCH = 1024


class Listing(Sequence[Item]):
    """A read-only sequence. Its slices are lists."""

    _HEADS: tuple[str, ...]

    @abstractmethod
    def _items(self, places: Sequence[int]) -> list[Item]:
        """The items at these places, which are all within the list."""

    @abstractmethod
    def _cells(self, item: Item) -> list[str]:
        """An item's row in a notebook, under `_HEADS`."""

    @abstractmethod
    def _title(self) -> str:
        """What the list holds, and how many."""

    @overload
    def __getitem__(self, index: SupportsIndex) -> Item: ...

    @overload
    def __getitem__(self, index: slice) -> list[Item]: ...

    def __getitem__(self, index: SupportsIndex | slice) -> Item | list[Item]:
        places = range(len(self))
        if isinstance(index, slice):
            return list(self._each(places[index]))
        place = operator.index(index)
        if not -len(places) <= place < len(places):
            raise IndexError(f"there is no item {place} among {len(places)}")
        return self._items([places[place]])[0]

    def __iter__(self) -> Iterator[Item]:
        return self._each(range(len(self)))

    def _each(self, places: range) -> Iterator[Item]:
        for start in range(0, len(places), _BATCH):
            yield from self._items(places[start : start + _BATCH])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Listing | list):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, other))

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def _repr_html_(self) -> str:
        caption = self._title()
        if len(self) > MAX_LINES:
            caption += f"; the first {MAX_LINES}"
        return table_html(self._HEADS, map(self._cells, self[:MAX_LINES]), caption)
