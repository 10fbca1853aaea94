"""What every search runs on: compilation, arrays and records for kernels, and the clock of a run."""
