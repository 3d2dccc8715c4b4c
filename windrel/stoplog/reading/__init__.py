"""Stop logs."""
