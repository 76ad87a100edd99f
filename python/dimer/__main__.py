"""The `dimer` command, which is the binary in the package."""

import os
import signal
import subprocess
import sys

from ._worker import BINARY


def main() -> None:
    """Become the binary, or on Windows wait for it."""
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, lambda *_: None)  # The binary gets Ctrl-C too.
        sys.exit(subprocess.call([BINARY, *sys.argv[1:]]))
    else:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and exec would keep that.
        os.execv(BINARY, ["dimer", *sys.argv[1:]])


if __name__ == "__main__":
    main()
