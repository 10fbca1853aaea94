"""Stage 1: cut out what stands around the tasks, which is settings and lists of links or demand."""
