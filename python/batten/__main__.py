"""The batten command."""

import os
import signal
import subprocess
import sys

from ._library import NATIVE


def main() -> None:
    if sys.platform == "win32":  # which has no exec
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call([NATIVE / "batten.exe", *sys.argv[1:]]))

    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the command would inherit that
    os.execv(NATIVE / "batten", ["batten", *sys.argv[1:]])


if __name__ == "__main__":
    main()
