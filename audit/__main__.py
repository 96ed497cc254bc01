"""``python -m audit``, which ``make audit`` runs."""

import argparse
import multiprocessing
import os
import random
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

import audit
from audit import claims
from audit.parameters import changes
from audit.playing import play
from audit.seeds import fixed_seeds
from crmlib.core.cpu_count import usable_cores

# Far apart, since a chapter may use SEED + 1, SEED + 2 and so on.
OTHER_SEEDS = (1000, 2000, 3000, 4000, 5000)
CHAPTERS = sorted((Path(__file__).parents[1] / "chapters").glob("*.ipynb"))


def main(arguments: Sequence[str] | None = None) -> int:
    """Print a line for each run and each failure. Return 1 if anything failed."""
    options = _options(arguments)
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", TQDM_DISABLE="1")
    os.environ["CRMLIB_CLAIMS"] = "1"
    # A fresh process for each run, as a notebook has a fresh kernel.
    context = multiprocessing.get_context("spawn")
    # Windows refuses a pool of more than 61.
    jobs = min(usable_cores(), 61) if options.jobs is None else options.jobs
    with ProcessPoolExecutor(jobs, context, max_tasks_per_child=1) as pool:
        failures = list((_other_numbers if options.parameters else _other_seeds)(pool, options))
    print(*failures or ["Every claim holds."], sep="\n")
    return int(bool(failures))


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m audit", description=audit.__doc__)
    add = parser.add_argument
    add("notebooks", nargs="*", type=Path, default=CHAPTERS)
    add("--seeds", nargs="+", type=int, help=f"by default {OTHER_SEEDS}")
    add("--jobs", type=int, help="notebooks at once; by default, one per core")
    mode = parser.add_mutually_exclusive_group().add_argument
    mode(
        "--full-scale",
        action="store_true",
        help="run the notebooks that have a FULL_SCALE switch with it on, by default with seed 0",
    )
    mode("--parameters", action="store_true", help="halve and double each parameter in turn")
    add = parser.add_argument_group("with --parameters").add_argument
    add("--only", nargs="+", metavar="NAME", help="change just these")
    add("--sample", type=int, help="change this many in each notebook, drawn with the first seed")
    add("--show", type=Path, metavar="FOLDER", help="save each run's words and pictures there")
    options = parser.parse_args(arguments)
    for path in options.notebooks:
        if not path.is_file():
            parser.error(f"there is no notebook {path}")
        if "SEED" not in claims.switches(path):
            parser.error(f"{path} has no line SEED = 0, so another seed would change nothing")
    if options.full_scale:
        options.notebooks = [p for p in options.notebooks if "FULL_SCALE" in claims.switches(p)]
        if not options.notebooks:
            parser.error("none of these notebooks has a FULL_SCALE switch")
    if not options.parameters and (options.only or options.sample or options.show):
        parser.error("--only, --sample and --show go with --parameters")
    if options.sample is not None and options.sample < 1:
        parser.error("--sample must be at least 1")
    known = {change.name for path in options.notebooks for change in changes(path)}
    if unknown := set(options.only or ()) - known:
        parser.error(f"no visible cell of these notebooks names {', '.join(sorted(unknown))}")
    options.seeds = options.seeds or ([0] if options.full_scale else OTHER_SEEDS)
    return options


def _other_seeds(pool: Executor, options: argparse.Namespace) -> Iterator[str]:
    scale = {"FULL_SCALE": True} if options.full_scale else {}
    runs = {
        f"{path.stem}, seed {seed}": pool.submit(claims.run, path, {"SEED": seed, **scale})
        for path in options.notebooks
        for seed in options.seeds
    }
    yield from (f"{path.stem}, {line}" for path in options.notebooks for line in fixed_seeds(path))
    for name, run in runs.items():
        report = run.result()
        tally = f"{report.claims} claims, {len(report.failures)} failures"
        print(f"{name}: {tally}, {report.seconds:.0f} s", flush=True)
        yield from (f"{name}, {line}" for line in report.failures)


def _other_numbers(pool: Executor, options: argparse.Namespace) -> Iterator[str]:
    runs, draw = {}, random.Random(options.seeds[0])
    for path in options.notebooks:
        chosen = [c for c in changes(path) if not options.only or c.name in options.only]
        if not chosen and not options.only:
            yield f"{path.stem} names no parameter in a visible cell"
        if options.sample:
            chosen = draw.sample(chosen, min(options.sample, len(chosen)))
        runs[path.stem] = pool.submit(play, path, chosen, options.show)
    for name, run in runs.items():
        outcomes = run.result()
        refused = [outcome for outcome in outcomes if outcome.stop and not outcome.faults]
        failed = sum(bool(outcome.faults) for outcome in outcomes)
        print(f"{name}: {len(outcomes) - 1} changes, {len(refused)} refused, {failed} failed")
        print("".join(f"  {one.change}: {one.stop}\n" for one in refused), end="", flush=True)
        for outcome in outcomes:
            yield from (f"{name}, {outcome.change or 'unchanged'}, {f}" for f in outcome.faults)
        tried = {one.change.name for one in outcomes if one.change}
        idle = tried - {one.change.name for one in outcomes if one.change and one.shows_a_change}
        # One change alone may rightly leave a verdict as it was.
        for parameter in () if options.sample else sorted(idle):
            yield f"{name}, {parameter} changes nothing that is shown"


if __name__ == "__main__":
    sys.exit(main())
