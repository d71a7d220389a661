"""`python -m udec_sim.driver`, a part of `make generate`."""

import sys

from udec_sim.driver.generate import main

sys.exit(main())
