"""`python -m udec_sim TARGET [NAME=VALUE ...]`, to which make forwards its targets."""

import sys
from argparse import REMAINDER, ArgumentParser
from pkgutil import resolve_name

# By name, since each takes long to import.
TARGETS = {
    "help": "udec_sim.simulate.session:usage",
    "sim": "udec_sim.simulate.session:simulate",
    "gate": "udec_sim.signoff.gate:gate",
    "regress": "udec_sim.signoff.regress:regress",
    "coverage": "udec_sim.signoff.coverage.summary:coverage",
    "baseline": "udec_sim.signoff.baseline:baseline",
    "mutate": "udec_sim.signoff.mutate.target:mutate",
    "evidence": "udec_sim.signoff.evidence:evidence",
    "formal": "udec_sim.signoff.formal.target:formal",
    "lint": "udec_sim.signoff.lint:lint",
    "soak": "udec_sim.signoff.soak:soak",
    "bench": "udec_sim.bench.target:bench",
    "synth": "udec_sim.implement.synth.target:synth",
    "fpga": "udec_sim.implement.fpga.target:fpga",
    "generate": "udec_sim.rtl.generate:generate",
    "manual": "udec_sim.manual:manual",
}

if __name__ == "__main__":
    parser = ArgumentParser(prog="python -m udec_sim")
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("options", nargs=REMAINDER)
    arguments = parser.parse_args()
    sys.exit(resolve_name(TARGETS[arguments.target]).main(arguments.options))
