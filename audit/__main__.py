"""``python -m audit``, which ``make audit`` runs."""

import argparse
import multiprocessing
import os
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from audit import claims
from audit.seeds import fixed_seeds
from crmlib.core.cpu_count import usable_cores

# Far apart, since a chapter may use SEED + 1, SEED + 2 and so on.
OTHER_SEEDS = (1000, 2000, 3000, 4000, 5000)
CHAPTERS = sorted((Path(__file__).parents[1] / "chapters").glob("*.ipynb"))


def main(arguments: Sequence[str] | None = None) -> int:
    """Print a line for each run and each failure. Return 1 if anything failed."""
    parser = argparse.ArgumentParser(prog="python -m audit", description=claims.__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, default=CHAPTERS)
    parser.add_argument("--seeds", nargs="+", type=int, help=f"by default {OTHER_SEEDS}")
    parser.add_argument(
        "--full-scale",
        action="store_true",
        help="run the notebooks that have a FULL_SCALE switch with it on, by default with seed 0",
    )
    parser.add_argument("--jobs", type=int, help="notebooks at once; by default, one per core")
    options = parser.parse_args(arguments)
    scale = {"FULL_SCALE": True} if options.full_scale else {}
    seeds = options.seeds or ([0] if scale else OTHER_SEEDS)
    for path in options.notebooks:
        if not path.is_file():
            parser.error(f"there is no notebook {path}")
        if "SEED" not in claims.switches(path):
            parser.error(f"{path} has no line SEED = 0, so another seed would change nothing")
    notebooks = [path for path in options.notebooks if scale.keys() <= claims.switches(path)]
    if not notebooks:
        parser.error("none of these notebooks has a FULL_SCALE switch")

    failures = [f"{path.stem}, {line}" for path in notebooks for line in fixed_seeds(path)]
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", TQDM_DISABLE="1")
    os.environ["CRMLIB_CLAIMS"] = "1"
    # A fresh process for each run, as a notebook has a fresh kernel.
    context = multiprocessing.get_context("spawn")
    # Windows refuses a pool of more than 61.
    jobs = min(usable_cores(), 61) if options.jobs is None else options.jobs
    with ProcessPoolExecutor(jobs, context, max_tasks_per_child=1) as pool:
        runs = {
            f"{path.stem}, seed {seed}": pool.submit(claims.run, path, {"SEED": seed, **scale})
            for path in notebooks
            for seed in seeds
        }
        for name, run in runs.items():
            report = run.result()
            tally = f"{report.claims} claims, {len(report.failures)} failures"
            print(f"{name}: {tally}, {report.seconds:.0f} s", flush=True)
            failures += [f"{name}, {line}" for line in report.failures]
    print(*failures or ["Every claim holds."], sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
