"""The wall time of ``tyclv figures``, against that of an earlier commit in the same run.

python benchmarks/whole_figures.py 9267e5d
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def seconds(tree: Path, scenario: list[str]) -> float:
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "tyclv_support", "figures", "--out", out, *scenario]
        began = time.perf_counter()
        subprocess.run(
            command,
            cwd=tree,
            env=os.environ | {"PYTHONPATH": str(tree)},
            check=True,
            stdout=subprocess.DEVNULL,
        )
        return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("commit")
    parser.add_argument(
        "--passes", type=int, default=2, help="the best counts; the first fills the kernel cache"
    )
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        earlier = Path(folder)
        archive = subprocess.check_output(["git", "archive", arguments.commit], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=earlier, check=True)
        for scenario in ([], ["field"]):
            passes = [(seconds(earlier, scenario), seconds(ROOT, scenario)) for _ in range(arguments.passes)]
            then, now = map(min, zip(*passes, strict=True))
            name = " ".join(["tyclv figures", *scenario])
            print(f"{name}: {now:.0f} s, against {then:.0f} s; ratio {now / then:.2f}", flush=True)


if __name__ == "__main__":
    main()
