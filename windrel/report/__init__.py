"""From findings to files: a `Case`, the plot style, report.html and safe writing."""
