"""The compiled parts of the search for a shift.

A *block* is what one station must work whole: a fixed bench, or else one task. People with the same paces
share a *profile*. The blocks and then the people are numbered together as *items*. An item's *place* is
twice its station plus its side, and an *entry* is twice a block plus the side that it is worked on.
"""
