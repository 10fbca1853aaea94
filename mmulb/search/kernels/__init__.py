"""What is compiled. A kernel works on arrays for a short stretch, and knows no clock and no thread."""
