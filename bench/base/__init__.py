"""What every other part uses: the clocks, errors, verdicts and a few services of the machine."""
