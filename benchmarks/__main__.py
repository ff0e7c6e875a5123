"""Run the benchmarks and print them as Markdown. A wrong result stops the run with status 1."""

import argparse
import sys
from importlib.util import find_spec

from benchmarks import (
    arithmetic,
    dense,
    equivalence,
    growth,
    latency,
    long_programs,
    machine,
    plotting,
    refusals,
    sampling,
    scale,
    sizes,
    speed,
    synthesis,
)
from benchmarks.report import WrongResult

SECTIONS = {
    "speed": speed.tables,
    "dense": dense.tables,
    "long": long_programs.tables,
    "sampling": sampling.tables,
    "latency": latency.tables,
    "plotting": plotting.tables,
    "scale": scale.tables,
    "growth": growth.tables,
    "sizes": sizes.tables,
    "synthesis": synthesis.tables,
    "arithmetic": arithmetic.tables,
    "equivalence": equivalence.tables,
    "refusals": refusals.tables,
}
_PEERS = {
    "speed": ("qiskit_aer", "cirq"),
    "dense": ("qsimcirq", "qulacs"),
    "long": ("qiskit_aer",),
    "sampling": ("qiskit_aer", "stim"),
    "sizes": ("qiskit", "qiskit_qasm3_import"),
    "synthesis": ("qiskit", "qiskit_qasm3_import"),
    "arithmetic": ("qiskit", "qiskit_qasm3_import"),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--quick", action="store_true", help="smaller sizes and fewer runs")
    options = parser.parse_args()
    chosen = options.sections or list(SECTIONS)
    for name in chosen:
        if name not in SECTIONS:
            parser.error(f"there is no section {name}; choose from {', '.join(SECTIONS)}")
        if not all(find_spec(module) for module in _PEERS.get(name, ())):
            parser.error(f'the section {name} needs the peers: pip install ".[bench]"')
    print(machine.description(), flush=True)
    try:
        for name in chosen:
            for table in SECTIONS[name](options.quick):
                print(f"\n{table}", flush=True)
    except WrongResult as fault:
        print(f"wrong result: {fault}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
