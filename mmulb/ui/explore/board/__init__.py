"""The yamazumi as a board on which tasks are moved by hand. Its scripts are joined into one component."""
