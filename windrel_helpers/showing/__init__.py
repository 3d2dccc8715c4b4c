"""Pictures, tables, sliders, claims and exercises."""
