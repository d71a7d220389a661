"""Tests for the runner that crash, never end, or leave their mark."""

import os
from pathlib import Path

import pyuvm

from udec_tb.base.context import context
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


@pyuvm.test()
class Meddles(blocks.Kernel):
    """Notes its simulator's process, its first cycle, and how many tests have been here."""

    def build_phase(self):
        super().build_phase()
        blocks.visitors = getattr(blocks, "visitors", 0) + 1
        Path("found").write_text(f"{os.getppid()} {context().clock.now} {blocks.visitors}")
