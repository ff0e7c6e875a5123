"""`python -m qmlrepl`."""

from qmlrepl.shell.main import main

if __name__ == "__main__":
    raise SystemExit(main())
