"""Runs a command on a terminal, types Ctrl-C once it prints, and prints how it ended."""

import os
import pty
import signal
import sys

child, terminal = pty.fork()
if child == 0:
    # A shell starts background jobs with this signal ignored.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    os.execv(sys.argv[1], sys.argv[1:])
os.read(terminal, 100)
os.write(terminal, b"\x03")
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
