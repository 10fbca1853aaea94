"""Stage 2: find the tables in each sheet, with their headers and the rows below them."""
