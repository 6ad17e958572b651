"""`python -m ppharvest`."""

from ppharvest.cli.app import main

if __name__ == "__main__":
    main()
