"""The compiled parts of the search for plans. They are checked against `flow.definition`."""
