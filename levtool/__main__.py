"""`python -m levtool`, for when the command is not on the PATH."""

from levtool.cli import main

if __name__ == "__main__":
    main()
