"""Where the `controlplan` command and `python -m controlplan` begin."""


def start() -> int:
    try:
        from controlplan.cli.main import main
    except KeyboardInterrupt:  # Pressed before `main` could take charge of it.
        return 130
    return main()


if __name__ == "__main__":
    raise SystemExit(start())
