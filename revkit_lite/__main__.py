"""`python -m revkit_lite`."""

from revkit_lite.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
