"""The one record of a run: events.jsonl, written as it happens and read back for reports."""
