"""The compiled loops of the searches on fixed benches."""
