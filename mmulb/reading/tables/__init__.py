"""From the sheets of a planner's file to a line, in five stages: asides, layout, columns, rows and line.

`assembly` runs the stages in that order, and `words` is what they share.
"""
