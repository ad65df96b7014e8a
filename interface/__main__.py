"""`python -m seqopt`."""

from seqopt.cli.main import main

if __name__ == "__main__":
    main()
