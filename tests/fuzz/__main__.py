"""Feed mutated and random input to the compiler and the shell, and report every fault."""

import argparse
import sys
import time
from itertools import count, takewhile

from tests.fuzz.campaign import Campaign, make_input


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("--minutes", type=float, default=1, help="how long to run (default: 1)")
    parser.add_argument("--seed", type=int, default=0, help="fixes the inputs (default: 0)")
    parser.add_argument("--only", type=int, metavar="N", help="show and run input N alone")
    options = parser.parse_args()

    campaign = Campaign(options.seed)
    if options.only is None:
        end = time.monotonic() + 60 * options.minutes
        campaign.run(takewhile(lambda _: time.monotonic() < end, count()))
    else:
        print(ascii(make_input(options.seed, options.only)[1]))
        campaign.run([options.only])

    for report in campaign.faults.values():
        print(report)
    outcomes = ", ".join(f"{name} {times:,}" for name, times in campaign.outcomes.most_common())
    print(f"{campaign.outcomes.total():,} inputs: {outcomes}")
    print("The slowest took {:.1f} s: --only {}".format(*campaign.slowest))
    print(f"Kinds of fault: {len(campaign.faults)}")
    return bool(campaign.faults)


if __name__ == "__main__":
    sys.exit(main())
