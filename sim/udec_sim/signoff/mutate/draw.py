"""Draws faults at random: as many from each folder, and within it from any site alike."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, cycle, islice
from pathlib import Path

import numpy as np

from udec.builds import load_build
from udec.errors import UdecError
from udec_sim.rtl.files import read_sources, sources
from udec_sim.signoff.mutate.design import Design
from udec_sim.signoff.mutate.fault import Fault, Site
from udec_sim.signoff.mutate.logic import logic_sites
from udec_sim.signoff.mutate.programs import program_sites
from udec_sim.support.folders import work_folder
from udec_tb.base.randomness import pick


def sites_by_build(rtl: Path, builds: Iterable[str]) -> dict[str, list[Site]]:
    """Return the sites of the logic that each build has, and of the programs."""
    texts = read_sources(rtl)
    programs, found = list(program_sites(rtl, texts)), {}
    for build in builds:
        design = Design(sources(load_build(build), work_folder("mutate", "builds", build), rtl))
        found[build] = [*logic_sites(design, texts), *programs]
    return found


def all_sites(by_build: Mapping[str, Sequence[Site]]) -> list[Site]:
    """Return each site once."""
    # Instances differ in their widths, and a site has the faults of all of them.
    merged: dict[tuple[str, int, int, str], set[Fault]] = {}
    for site in chain(*by_build.values()):
        first = site[0]
        kind = first.change.removeprefix("bit 0 of ")
        merged.setdefault((first.edited, first.start, first.end, kind), set()).update(site)
    return [sorted(merged[key]) for key in sorted(merged)]


def draw(sites: Sequence[Site], seed: int, count: int) -> list[Fault]:
    """Take the folders in turn. No site comes twice, and a larger count only adds to the draw."""
    rng, by_folder = np.random.default_rng(seed), dict[str, list[Site]]()
    for site in sites:
        by_folder.setdefault(site[0].folder, []).append(site)
    most = len(by_folder) * min(map(len, by_folder.values()))
    if count > most:
        raise UdecError(f"COUNT must be at most {most}, where the smallest folder runs out")
    turns = islice(cycle(sorted(by_folder)), count)
    return [pick(rng, by_folder[f].pop(int(rng.integers(len(by_folder[f]))))) for f in turns]
