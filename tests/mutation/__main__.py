"""The mutation test: make seeded slips in physics/, and list those that the audit does not catch.

docs/audit.md has the method. It exits with 1 if the audit catches less than the required share of
the slips that change a value.
"""

import argparse
import gc
import itertools
import multiprocessing
import os
import random
import signal
import sys
from collections import Counter, defaultdict
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).parent.parent))

import trial
from slips import Slip

REQUIRED_SHARE = 0.98
_SECONDS_FOR_A_SLIP = 600
BASELINES = {}


def in_new_processes(function, items):
    """Each item has a process of its own, since a slip changes what is imported."""
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        yield from pool.imap(function, items)


def drawn(slips_by_file, seed):
    """The files take turns, and so do the kinds of slip within a file."""
    draw, queues = random.Random(seed), []
    for slips in slips_by_file.values():
        by_kind = defaultdict(list)
        for slip in draw.sample(slips, len(slips)):
            by_kind[slip.kind].append(slip)
        queues.append(_in_turns(draw.sample(list(by_kind.values()), len(by_kind))))
    return _in_turns(draw.sample(queues, len(queues)))


def _in_turns(queues):
    return [item for row in itertools.zip_longest(*queues) for item in row if item]


def homes(_):
    return trial.homes()


def tried(slip):
    def give_up(*_):
        raise TimeoutError

    signal.signal(signal.SIGALRM, give_up)
    signal.alarm(_SECONDS_FOR_A_SLIP)
    try:
        return trial.outcome(slip, BASELINES)
    except Exception as error:
        # An audit that ends in a traceback has not said what is wrong.
        return trial.SURVIVED, f"the audit raised {error!r}"


def given(text):
    """A slip from the command line: the file's name, its old text and the new, between bars."""
    file, old, new = text.split("|")
    source = (trial.PHYSICS / f"{file}.py").read_text("ascii")
    start = source.index(old)
    return Slip(file, source.count("\n", 0, start) + 1, "given", start, old, new)


def main():
    parser = argparse.ArgumentParser(prog="python tests/mutation", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=320, help="of slips that change a value")
    parser.add_argument("--files", help="make slips only in these, such as density,height")
    parser.add_argument(
        "--slip",
        type=given,
        action="append",
        default=[],
        metavar="FILE|OLD|NEW",
        help="try this one first",
    )
    parser.add_argument("--verbose", action="store_true", help="print every slip")
    options = parser.parse_args()
    gc.set_threshold(200_000)

    (slips_by_file,) = in_new_processes(trial.every_slip, [options.seed])
    if options.files:
        slips_by_file = {file: slips_by_file[file] for file in options.files.split(",")}
    (names,) = in_new_processes(homes, [None])
    BASELINES.update(zip(names, in_new_processes(trial.baseline, names), strict=True))

    slips, outcomes = options.slip + drawn(slips_by_file, options.seed), Counter()
    by_kind, files, checks = defaultdict(Counter), set(), Counter()
    for slip, (outcome, detail) in zip(slips, in_new_processes(tried, slips), strict=True):
        outcomes[outcome] += 1
        by_kind[slip.kind][outcome] += 1
        files.add(slip.file)
        checks[detail] += outcome == trial.CAUGHT
        if outcome == trial.SURVIVED or options.verbose:
            print(f"{outcome}: {slip}\n    {detail[:200]}".rstrip(), flush=True)
        if outcomes[trial.CAUGHT] + outcomes[trial.SURVIVED] == options.count:
            break

    kinds = (trial.CAUGHT, trial.SURVIVED, trial.UNCHANGED, trial.REFUSED)
    print(f"\n{'kind of slip':14}" + "".join(f"{kind.lower():>18}" for kind in kinds))
    for name, counts in [*sorted(by_kind.items()), ("all", outcomes)]:
        print(f"{name:14}" + "".join(f"{counts[kind]:18}" for kind in kinds))
    print("First caught by: " + ", ".join(f"{name} {n}" for name, n in (+checks).most_common()))
    caught, changing = outcomes[trial.CAUGHT], outcomes[trial.CAUGHT] + outcomes[trial.SURVIVED]
    print(
        f"Of {outcomes.total()} slips in {len(files)} files, {changing} change a value, and the "
        f"audit catches {caught} of those ({caught / max(changing, 1):.1%})."
    )
    return int(not changing or caught < REQUIRED_SHARE * changing)


if __name__ == "__main__":
    sys.exit(main())
