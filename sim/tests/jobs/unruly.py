"""Tests for the runner that crash, or never end."""

import os
from pathlib import Path

import pyuvm

from udec_tb.tests import blocks


@pyuvm.test()
class Crashes(blocks.Kernel):
    async def stimulate(self):
        os.abort()


@pyuvm.test()
class Hangs(blocks.Kernel):
    async def stimulate(self):
        Path("hanging").write_text(str(os.getpid()))
        while True:
            pass
