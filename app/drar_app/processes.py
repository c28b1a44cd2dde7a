"""How the service starts processes of its own."""

import sys


def module_command(module: str) -> list[str]:
    """Workers are started by name, since `drar_app` may not import them."""
    # -P keeps a user's files in the current directory from shadowing a library.
    return [sys.executable, "-P", "-m", module]
