"""Life data: ages at failure, exact or between inspections, beside units that still run."""
