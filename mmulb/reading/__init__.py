"""Anyone's file in: from bytes to a line, with an account of how it was understood."""
