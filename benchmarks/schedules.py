"""Time a whole schedule: python -m benchmarks.schedules

With the argument growth, it times the exports up to the limit of 2,000 heads, in a few minutes.
"""

import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import ogdenkit as ok
from benchmarks.engine import median_seconds
from ogdenkit.reports.export import rendered
from ogdenkit.schedules.heads import KINDS


def many_times(case, copies):
    """Each copy has other replacement cycles, so that it cannot reuse the last one's look-ups.

    Income can be claimed only once, so the heads that rest on it are not copied.
    """
    keys = case.to_dict()
    heads = [
        head
        | {"name": f"{head['name']} {copy}"}
        | ({"every": float(head["every"]) + copy / 4} if "every" in head else {})
        for copy in range(copies)
        for head in keys["heads"]
        if not copy or KINDS[head["kind"]].stands_alone
    ]
    return ok.Case(**keys | {"heads": heads})


def growth():
    """Single runs, in processor time. Ten times the heads should take about ten times as long."""
    dates = {"trial_date": "2026-01-05", "injury_date": "2021-01-01", "service_date": "2025-01-01"}
    for count in (200, 2_000):
        heads = [
            {"kind": "recurring", "name": f"H{n}", "section": f"S{n % 7}"}
            | {"periods": [{"amount": 100 + n, "start": "injury"}]}
            for n in range(count)
        ]
        case = ok.Case(**dates, claimant={"sex": "male", "age": 10}, heads=heads)
        reports = {"schedule": case.schedule(), "Scott": ok.compare_cases(case, case.answer())}
        for name, suffix in product(reports, (".docx", ".xlsx", ".pdf")):
            start = time.process_time()
            rendered(reports[name], suffix)
            print(
                f"{count:,} heads, {name}{suffix}: {time.process_time() - start:.1f} s", flush=True
            )


def main():
    fixed_term = ok.example_case("catastrophic")
    keys = fixed_term.to_dict()
    matched = ok.Case(**keys | {"claimant": keys["claimant"] | {"life_method": "matched"}})
    for life, case in (("a fixed term", fixed_term), ("a matched age", matched)):
        for each in (case, many_times(case, 11)):
            lines, seconds = len(each.schedule().to_frame()), median_seconds(each.schedule)
            print(f"{lines} lines on {life}: {seconds * 1000:.0f} ms")
    with tempfile.TemporaryDirectory() as folder:
        for case in (fixed_term, many_times(fixed_term, 20)):
            for annexes in ([], ["workings"]):
                write = partial(ok.export, case.schedule(annexes=annexes), Path(folder, "a.docx"))
                name = f"Word, {len(case.heads)} heads{', with workings' if annexes else ''}"
                print(f"{name}: {median_seconds(write):.2f} s")


if __name__ == "__main__":
    growth() if sys.argv[1:] == ["growth"] else main()
