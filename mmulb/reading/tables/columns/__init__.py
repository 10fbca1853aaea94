"""Stage 3: give each column a role. The user decides first, then the cells, and then the headers."""
