"""Time the engine: python -m benchmarks.engine"""

import os
import platform
import statistics
import subprocess
import sys
import time
import tracemalloc

import numpy as np

import ogdenkit as ok

LIVES = 1_000_000
IMPORT = """
import sys, time
start = time.perf_counter()
import ogdenkit
heavy = sorted({"plotly", "ipywidgets", "statsmodels"} & set(sys.modules))
print(f"import ogdenkit: {time.perf_counter() - start:.2f} s; heavy libraries loaded: {heavy}")
"""


def median_seconds(call, repeats=7):
    call()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main():
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
    random = np.random.default_rng(0)
    age, rate = random.uniform(0, 100, LIVES), random.uniform(-0.05, 0.15, LIVES)
    sex = random.choice(["male", "female"], LIVES)
    start = age + random.uniform(0, 20, LIVES)
    end = start + random.uniform(0, 60, LIVES)
    cases = {
        "one rate": lambda: ok.multiplier(age, sex, "0.5%"),
        "own rates": lambda: ok.multiplier(age, sex, rate),
        "own rates and periods": lambda: ok.multiplier(age, sex, rate, start=start, end=end),
    }
    for name, call in cases.items():
        seconds, memory = median_seconds(call), peak_megabytes(call)
        print(f"a million fractional ages, {name}: {seconds:.3f} s; {memory:.0f} MB at the peak")
    singles = median_seconds(
        lambda: [ok.multiplier(35.5, "female", 0.005, end=68) for _ in range(5000)]
    )
    print(f"one call: {singles / 5000 * 1e6:.0f} microseconds", flush=True)
    subprocess.run([sys.executable, "-c", IMPORT], check=True)


if __name__ == "__main__":
    main()
