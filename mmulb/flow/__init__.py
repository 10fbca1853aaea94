"""How a balanced line really runs, and the launch sequence and spare pieces that make it meet the demand."""
