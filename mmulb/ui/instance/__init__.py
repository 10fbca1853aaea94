"""The page that loads and edits a line."""
