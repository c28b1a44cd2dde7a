"""How the service starts processes of its own."""

import atexit
import gc
import sys
from importlib import import_module

_ALLOCATIONS_PER_COLLECTION = 200_000


def module_command(module: str) -> list[str]:
    """Runs its `main`. Workers are started by name, since `drar_app` may not import them."""
    # -P keeps a user's files in the current directory from shadowing a library.
    return [sys.executable, "-P", "-m", __name__, module]


def collect_seldom() -> None:
    """Collecting among the libraries' objects, at import and at exit, outlasts a small solve."""
    gc.set_threshold(_ALLOCATIONS_PER_COLLECTION)
    atexit.register(gc.freeze)


if __name__ == "__main__":
    collect_seldom()
    import_module(sys.argv.pop(1)).main()
