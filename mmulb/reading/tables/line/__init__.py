"""Stage 5: read the times, links, demand, stations and other fields of those rows."""
