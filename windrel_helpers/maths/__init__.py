"""Mathematics: numbers in, numbers out. No plotting, printing or input files."""
