"""The parts of the What if page, one file for each study."""
