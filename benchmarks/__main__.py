import argparse
import importlib
import os
import platform

PARTS = ("simulators", "release", "scaling", "allocation", "reading", "browser", "phase_diagrams")

parser = argparse.ArgumentParser(prog="python -m benchmarks")
parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)} (default: all)")
parts = parser.parse_args().parts or PARTS
if unknown := set(parts) - set(PARTS):
    parser.error(f"no such part: {', '.join(unknown)}")

os.environ["TQDM_DISABLE"] = "1"
print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")
missed = 0
for part in parts:
    print(f"\n## {part}\n\n| Work | Measured | Target |\n|---|---|---|")
    for row in importlib.import_module(f"benchmarks.{part}").measure():
        print(f"| {row.work} | {row.measured} | {row.target}{'' if row.met else ' **missed**'} |")
        missed += not row.met
raise SystemExit(f"\n{missed} missed" if missed else 0)
