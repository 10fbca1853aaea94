"""One module for each kind of file that is read. Those that hold tables yield Sheets."""
