"""The page that runs and compares algorithms."""
