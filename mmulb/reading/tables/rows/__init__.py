"""Stage 4: pick the rows that are tasks, and list every other row with the reason."""
