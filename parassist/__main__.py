"""This module is the entry point of `python -m parassist`."""


def main() -> None:
    # Each speech process imports this module again, and must not pay for importing the CLI.
    from parassist import cli

    cli.main()


if __name__ == "__main__":
    main()
