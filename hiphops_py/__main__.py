"""Starts the `hiphops` command."""

import sys


def main() -> None:
    try:
        from .cli import main as run_command
    except KeyboardInterrupt:
        sys.exit(130)
    run_command()


if __name__ == "__main__":
    main()
