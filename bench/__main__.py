"""`python -m bench` is `k2002-bench`."""

from bench.cli import main

if __name__ == "__main__":
    main()
