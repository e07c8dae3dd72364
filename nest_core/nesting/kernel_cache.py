"""Keeping compiled kernels on disk, in a cache that is quicker to load from than Numba's own."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


def digest_of(sources: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


def kept_on_disk(dispatcher: Any, digest: str = "") -> Any:
    """For a kernel compiled without Numba's runtime. It is compiled anew when its own file or `digest` changes."""
    dispatcher._cache = _Cache(dispatcher.py_func, digest)
    return dispatcher


class _Cache(FunctionCache):
    def __init__(self, function: Any, digest: str) -> None:
        super().__init__(function)
        self._digest = digest

    def load_overload(self, signature: Any, context: Any) -> Any:
        return super().load_overload(signature, _Unrefreshed(context))

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return super()._index_key(signature, codegen), self._digest


class _Unrefreshed:
    """Refreshing a context imports all that Numba could compile, SciPy included. Loading a kernel needs none of it."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def refresh(self) -> None:
        pass
