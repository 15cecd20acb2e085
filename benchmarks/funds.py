"""Time the simulation of a lump sum: python -m benchmarks.funds"""

import resource

import ogdenkit as ok
from benchmarks.engine import median_seconds


def main():
    for model in (ok.Market.lognormal, ok.Market.autoregressive):

        def run(model=model):
            return ok.drawdown(20, "female", "0.5%", 50_000, market=model()).chance_of_running_out

        print(f"100,000 lifetimes from age 20, {model.__name__}: {median_seconds(run):.2f} s")
    print(
        f"The process peaked at {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB"
    )


if __name__ == "__main__":
    main()
