"""The HTTP API, job storage, settings and the command line."""

import sys

# Here, since the modules below need fork, signals and file locks as soon as they are imported.
if sys.platform == "win32":
    sys.exit("The drar command needs Linux or macOS. On Windows, use WSL, or drar-client.")
