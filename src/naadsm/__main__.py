"""`python -m naadsm`."""

from naadsm.cli import main

if __name__ == "__main__":
    main()
