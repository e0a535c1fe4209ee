"""The bundled design: how long the command takes, and whether a large sweep can beat it.

Run `python benchmarks/design.py`. The exit status is 1 if a target is missed.
"""

import json
import subprocess
import sys
import time

import dryingbook as db

LONGEST = 20  # seconds
DESIGNS = 10_000
ENERGY = "energy_MJ_per_kg_water"


def main() -> bool:
    program = "import sys; from dryingbook.cli.main import main; sys.exit(main())"
    start = time.perf_counter()
    printed = subprocess.check_output(
        [sys.executable, "-c", program, "design", "tomato-design", "--json"]
    )
    seconds, found = time.perf_counter() - start, json.loads(printed)
    print(f"dryingbook design tomato-design took {seconds:.1f} s (target: at most {LONGEST} s)")
    print(f"  {found['start'][ENERGY]:.2f} falls to {found['best'][ENERGY]:.2f} MJ/kg of water")

    start = time.perf_counter()
    table = db.sweep("tomato-design", found["bounds"], samples=DESIGNS, progress=False)
    print(f"A sweep of {DESIGNS:,} designs took {time.perf_counter() - start:.1f} s")
    rivals = table.query(
        "drying_time_h <= {max_time_h} and retention >= {min_retention} and "
        "max_product_temperature_C <= {max_product_temperature_C}".format(**found["limits"])
    )
    ratio = rivals[ENERGY].min() / found["best"][ENERGY]
    print(f"  {len(rivals)} keep the limits, and the best of them needs {ratio:.3f} times the")
    print("  optimum's energy (target: at least 0.99)")
    return bool(seconds <= LONGEST and ratio >= 0.99)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
