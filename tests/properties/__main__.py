"""Holds many random programs to every law: `python -m tests.properties --count 20000`.

Each seed makes one program, one pair of branches and one pair of subjects.
"""

import argparse
import sys
import traceback
from collections import Counter

from tests.properties.catalogue import LAWS
from tests.properties.generator import random_program
from tests.properties.pair_laws import random_branches, random_subjects


def show(seed):
    print(f"-- The program\n{random_program(seed)[0].source}")
    generator, variables, branches = random_branches(seed)
    print(f"-- The branches, of {[variable.name for variable in variables]}")
    print(*[branch.text for branch in branches], generator.source, sep="\n")
    print(f"-- The subjects\n{random_subjects(seed)[0].source}")


def run(seeds):
    met = {law: Counter() for law in LAWS}
    failures = 0
    for done, seed in enumerate(seeds, 1):
        for law in LAWS:
            try:
                met[law].update(law(seed))
            except Exception as error:
                failures += 1
                frame = traceback.extract_tb(error.__traceback__)[1]
                print(f"seed {seed}: {law.__name__}, line {frame.lineno}: {error!r}", flush=True)
        if done % 1000 == 0:
            print(f"{done:,} done", file=sys.stderr)
    for law, tags in met.items():
        print(f"{law.__name__}:", ", ".join(f"{tag} {n:,}" for tag, n in sorted(tags.items())))
    print(f"{len(seeds):,} seeds, {failures:,} failures")
    return failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m tests.properties", description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="the number of seeds")
    parser.add_argument("--start", type=int, default=0, help="the first seed")
    parser.add_argument("--show", type=int, metavar="SEED", help="print a seed's programs")
    options = parser.parse_args()
    if options.show is not None:
        show(options.show)
    else:
        sys.exit(bool(run(range(options.start, options.start + options.count))))
