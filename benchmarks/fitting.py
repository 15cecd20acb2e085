"""Time the fits beside pystmomo, on males aged 0 to 99 in 1970 to 2019.

Usage: make bench-peers DEATHS=Deaths_1x1.txt EXPOSURES=Exposures_1x1.txt
"""

import sys
import time

import numpy as np
import pystmomo

from benchmarks.engine import median_seconds
from ogdenkit import mortality


def once(call):
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def main(*files):
    data = mortality.read_experience(*files).select(ages=(0, 99), years=(1970, 2019))
    deaths, exposures = data.deaths("male"), data.exposures("male")
    counts = (
        deaths.to_numpy(),
        exposures.to_numpy(),
        deaths.index.to_numpy(),
        deaths.columns.to_numpy(),
    )
    for model, peer in (("lee-carter", pystmomo.lc), ("renshaw-haberman", pystmomo.rh)):
        theirs, slow = once(lambda peer=peer: peer().fit(*counts))
        if slow < 5:
            slow = median_seconds(lambda peer=peer: peer().fit(*counts), 15)
        # It leaves out the corner cohorts, so the same cells are left out of ours.
        same = mortality.Experience(
            "", (), {"male": (deaths.where(np.asarray(theirs.wxt) > 0), exposures)}
        )
        ours = mortality.fit(same, model=model)
        quick = median_seconds(lambda same=same, model=model: mortality.fit(same, model=model), 15)
        for name, fit, seconds in (("ogdenkit", ours, quick), ("pystmomo", theirs, slow)):
            print(
                f"{model}, {name}: {seconds:.4f} s, deviance {fit.deviance:,.1f}",
                f"(converged: {fit.converged})",
            )
        print(f"  {slow / quick:.0f} times faster, on {ours.cells:,} cells", flush=True)
    projection = mortality.project(mortality.fit(data, "male"))
    print(f"1,000 bootstrap refits: {once(lambda: mortality.bootstrap(projection))[1]:.1f} s")
    search = median_seconds(lambda: mortality.search_orders(data, "male", ages=(55, 95)))
    print(f"a search of GM orders to r + s = 6: {search:.2f} s")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(*sys.argv[1:])
