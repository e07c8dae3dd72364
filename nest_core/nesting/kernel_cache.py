"""Keeping compiled kernels on disk, in a cache that is quicker to load from than Numba's own, and mends itself."""

import hashlib
import pickle
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba import njit


def digest_of(sources: Iterable[Path]) -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()


def kept_on_disk(function: Any, settings: dict[str, Any], digest: str = "") -> Any:
    """For a kernel compiled without Numba's runtime. It is compiled anew when its own file or `digest` changes."""
    with suppress(Exception):  # This is Numba's private interface, which any release may change.
        dispatcher = njit(cache=True, **settings)(function)
        dispatcher._cache = _Cache(dispatcher._cache, digest)
        return dispatcher
    with suppress(RuntimeError):  # No folder can be written to.
        return njit(cache=True, **settings)(function)
    return njit(**settings)(function)


class _StandIn:
    def __init__(self, original: Any) -> None:
        self._original = original

    def __getattr__(self, name: str) -> Any:
        return getattr(self._original, name)


class _Cache(_StandIn):
    def __init__(self, original: Any, digest: str) -> None:
        super().__init__(original)
        original._cache_file = _CheckedFile(original._cache_file, digest)

    def load_overload(self, signature: Any, context: Any) -> Any:
        for offered in (_Unrefreshed(context), context):
            with suppress(Exception):  # A damaged pickle can raise anything.
                return self._original.load_overload(signature, offered)
        with suppress(OSError):
            self._original.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(Exception):  # A full disk costs the next run its time, and this run nothing.
            self._original.save_overload(signature, compiled)


class _CheckedFile(_StandIn):
    """Machine code with one wrong byte would still load, and then crash or lay pieces wrongly."""

    def __init__(self, original: Any, digest: str) -> None:
        super().__init__(original)
        self._digest, self._pickled = digest, original._dump

    def save(self, key: Any, data: Any) -> None:
        content = self._pickled(data)
        self._original.save((key, self._digest), (zlib.crc32(content), content))

    def load(self, key: Any) -> Any:
        checksum, content = self._original.load((key, self._digest)) or (None, b"")
        return pickle.loads(content) if checksum == zlib.crc32(content) else None


class _Unrefreshed(_StandIn):
    """Refreshing a context imports all that Numba could compile, SciPy included. Loading a kernel needs none of it."""

    def refresh(self) -> None:
        pass
