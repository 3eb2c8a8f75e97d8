"""`python -m controlplan`, for where the `controlplan` command is not on the PATH."""

from controlplan.cli.main import main

if __name__ == "__main__":
    raise SystemExit(main())
