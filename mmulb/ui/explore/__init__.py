"""The page that shows and changes one balance."""
