"""From the sheets of a planner's file to a line.

asides cuts out settings, arc lists and demand lists; table finds the headers; columns/ decides what each
column is; choice picks the table of tasks; row_kinds picks the tasks, and accounting lists the other rows;
times, links, stations, details, demand and takt read them; and assembly puts it all together.
"""
