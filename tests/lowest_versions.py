"""Prints constraints for pip that hold each package at the lowest version that setup.cfg allows."""

import re
from pathlib import Path

if __name__ == "__main__":
    setup = (Path(__file__).parent.parent / "setup.cfg").read_text(encoding="utf-8")
    for name, version in sorted(set(re.findall(r"(?m)^ +([\w.-]+)>=([\d.]+)", setup))):
        print(f"{name}=={version}")
