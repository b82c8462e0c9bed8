"""The `kmodels` command, which is also `python -m kmodels`."""

import shutil
import signal
import sys
import sysconfig

from . import _engine


def main(program: str | None = None) -> int:
    """Runs the command line, and returns its exit status."""
    # Python's handler would put Ctrl-C off until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _engine.run([program or sys.argv[0], *sys.argv[1:]])


if __name__ == "__main__":
    # `submit` writes the program into Slurm's scripts, and this file is none.
    sys.exit(main(shutil.which("kmodels", path=sysconfig.get_path("scripts")) or "kmodels"))
