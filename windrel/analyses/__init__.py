"""An analysis for each notebook."""
