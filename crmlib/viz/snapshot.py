"""Keep a function's global names as they are now, whatever later cells do to them."""

import builtins
from collections.abc import Callable, Iterator
from functools import partial
from types import CodeType, FunctionType
from typing import Any

import numpy as np


def snapshot(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return a copy that has its own globals, as do the functions defined beside it that it uses.

    Arrays, lists and dictionaries are copied too. Other objects are shared, and so are empty
    containers, which must be there to be filled.
    """
    if isinstance(function, partial):
        return partial(snapshot(function.func), *function.args, **function.keywords)
    if not isinstance(function, FunctionType):
        return function
    return _Scope(function.__globals__).kept(function)


class _Scope(dict[str, Any]):
    def __init__(self, live: dict[str, Any]) -> None:
        # The interpreter looks these up without calling __missing__.
        super().__init__({name: value for name, value in live.items() if name.startswith("__")})
        self._live = live
        self._copies: dict[int, Any] = {}

    def __missing__(self, name: str) -> Any:
        """Find a name that was defined only later."""
        return self._live[name]

    def kept(self, value: Any) -> Any:
        """Return a value that later changes to the original do not reach."""
        if id(value) in self._copies:
            return self._copies[id(value)]
        if isinstance(value, FunctionType) and value.__globals__ is self._live:
            return self._function(value)
        if type(value) is tuple:
            return tuple(map(self.kept, value))
        if isinstance(value, np.ndarray) and value.flags.writeable:
            self._copies[id(value)] = value.copy()
        elif type(value) is list and value:
            self._copies.setdefault(id(value), []).extend(map(self.kept, value))
        elif type(value) is dict and value:
            self._copies.setdefault(id(value), {}).update(
                zip(value, map(self.kept, value.values()), strict=True)
            )
        return self._copies.get(id(value), value)

    def _function(self, original: FunctionType) -> FunctionType:
        code = original.__code__
        copy = FunctionType(code, self, None, original.__defaults__, original.__closure__)
        copy.__kwdefaults__, copy.__dict__ = original.__kwdefaults__, original.__dict__
        self._copies[id(original)] = copy
        known = vars(builtins) | self._live
        for name in set(names_in(code)) & known.keys() - self.keys():
            self[name] = self.kept(known[name])
        return copy


def names_in(code: CodeType) -> Iterator[str]:
    """Yield the names that a function may look up."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from names_in(constant)
