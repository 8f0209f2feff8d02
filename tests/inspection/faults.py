"""Steps that fail as no real solver does on demand."""

import os
import signal
import time


def crash(*_, **__):
    os.kill(os.getpid(), signal.SIGKILL)


def hang(*_):
    time.sleep(600)
