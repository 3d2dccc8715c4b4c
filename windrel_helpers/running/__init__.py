"""The command line, and papermill runs."""
