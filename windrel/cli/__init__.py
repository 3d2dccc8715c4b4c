"""The command line: running notebooks, sweeps and JupyterLab."""
