"""Our own formats, each with its way out and back in."""
