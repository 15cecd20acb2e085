"""Time the batch command, from CSV to CSV: python -m benchmarks.portfolios"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

HEAD = "claim,date_of_birth,trial_date,sex,rate,end,annual_loss\n"


def write_claims(path, millions):
    random, count = np.random.default_rng(0), 100_000
    with path.open("w") as file:
        file.write(HEAD)
        for piece in range(10 * millions):
            columns = (
                range(piece * count, (piece + 1) * count),
                (np.datetime64("1965-01-01") + random.integers(0, 20_000, count)).astype(str),
                (np.datetime64("2026-01-01") + random.integers(0, 700, count)).astype(str),
                random.choice(["male", "female"], count),
                random.choice(["-0.75%", "-0.25%", "0.5%"], count),
                random.choice(["", "68"], count),
                (random.integers(0, 10**7, count) / 100).tolist(),
            )
            file.writelines(f"{','.join(map(str, row))}\n" for row in zip(*columns, strict=True))


def main(sizes):
    with tempfile.TemporaryDirectory() as folder:
        claims, output = Path(folder, "claims.csv"), Path(folder, "out.csv")
        for millions in sizes:
            write_claims(claims, millions)
            start = time.perf_counter()
            command = [sys.executable, "-m", "ogdenkit", "batch", claims, "-o", output]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
                _, status, usage = os.wait4(process.pid, 0)
            assert status == 0
            seconds, memory = time.perf_counter() - start, usage.ru_maxrss / 1024
            print(f"{millions} million rows: {seconds:.1f} s, {memory:.0f} MB", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or [1, 3, 10])
