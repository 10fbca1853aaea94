"""From the sheets of a planner's file to a line.

asides cuts out settings, arc lists and demand lists; table finds the headers; choice picks the table of
tasks; roles decides what each column is; rows picks the tasks; times, links, demand and settings read them;
and line puts it all together.
"""
