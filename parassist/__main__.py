def main() -> None:
    # Each speech process imports this module again, and has no use for the commands.
    from parassist import cli

    cli.main()


if __name__ == "__main__":
    main()
