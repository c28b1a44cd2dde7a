"""Compiled kernels on disk. A cache that is read-only, full or damaged costs time and no more.

numba's own ignores a folder that it can't write to, and lets a failed write end the compilation.
"""

import hashlib
import logging
import os
import re
import threading
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
from numba.core import caching

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from drar\.([\w.]+) import", re.MULTILINE)

saving_failed = threading.Event()
"""Set once no folder would take a kernel."""

logger = logging.getLogger(__name__)


class KernelCache:
    """Takes the place of a numba dispatcher's cache. Reads from any folder; writes to the first."""

    cache_path = None

    def __init__(self, function: Callable[..., object]) -> None:
        self._function = function

    def load_overload(self, signature: object, context: object) -> object:
        for folder in self._folders:
            try:
                if (compiled := folder.load_overload(signature, context)) is not None:
                    return compiled
            except OSError:
                continue
            except Exception:  # Unpickling a damaged file can raise anything.
                _warn_once(f"The kernel cache in {Path(folder.cache_path).parent} is damaged")
        return None

    def save_overload(self, signature: object, compiled: object) -> None:
        for folder in self._folders:
            try:
                _save(folder, signature, compiled)
            except OSError as error:
                cause = error.strerror
            else:
                return
        saving_failed.set()
        _warn_once(
            f"The compiled solver can't be saved ({cause}), so the next start compiles it again. "
            "Set NUMBA_CACHE_DIR to a folder with room"
        )

    @cached_property
    def _folders(self) -> list[Any]:
        config: Any = numba.config
        users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
        roots = (Path(config.CACHE_DIR or _PACKAGE / "__pycache__"), users)
        return [_cache_type(root / "drar")(self._function) for root in roots]


def _save(folder: Any, signature: object, compiled: object) -> None:
    try:
        folder.save_overload(signature, compiled)
    except OSError:
        raise
    except Exception:  # Saving reads the index first, which may be the damaged file.
        folder.flush()
        folder.save_overload(signature, compiled)


@cache
def _cache_type(root: Path) -> Any:
    class Locator(caching.InTreeCacheLocator):
        def get_cache_path(self) -> str:
            return str(root / _fingerprint(Path(self._py_file)))

        @classmethod
        def from_function(cls, function: object, file: str) -> "Locator":
            return cls(function, file)

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        _impl_class = Implementation

    return Cache


@cache
def _fingerprint(file: Path) -> str:
    """numba checks only a kernel's own file for changes, but kernels inline steps from others."""
    source = file.read_bytes()
    modules = (name.decode().replace(".", "/") for name in _IMPORT.findall(source))
    imported = (_PACKAGE / f"{module}.py" for module in modules)
    inlined = [_fingerprint(other) for other in imported if _shapes_kernels(other)]
    return hashlib.sha256(source + "".join(inlined).encode()).hexdigest()[:16]


def _shapes_kernels(file: Path) -> bool:
    marks = (
        b"from drar.runtime.compiling import",
        b"import numba",
        b"from numba",
        b"(NamedTuple):",
    )
    return file.is_file() and any(mark in file.read_bytes() for mark in marks)


@cache
def _warn_once(message: str) -> None:
    logger.warning("%s", message)
