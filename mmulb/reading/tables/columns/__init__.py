"""What each column is. The user's word decides, then the evidence in the cells, and then the headers."""
