"""From the rows of a stop log to failures and downtime; docs/stop-logs.md states the rules."""
