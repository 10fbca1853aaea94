"""What a header, a cell, a row or a column says by itself. Every stage uses these."""
