"""Give every column its role, from the ids to the times."""

from mmulb.reading.tables.columns import fields, identity, link_columns, sorts, spreads, time_columns
from mmulb.reading.tables.columns.model_columns import oddly_named_models
from mmulb.reading.tables.columns.roles import Clues, Roles, given_roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words.headers import LINK_KINDS, Kind
from mmulb.reading.understanding import Overrides


def assign_roles(table: Table, clues: Clues, overrides: Overrides) -> Roles:
    """A role that the user gives to some columns is not guessed for any other."""
    given = given_roles(table, overrides.columns)
    roles = Roles(table, dict(given), clues, models=table.sheet.models, given=given)
    if not roles.all("time", "reading") and overrides.times in (None, "models"):
        roles.of |= dict.fromkeys(oddly_named_models(roles), "time")
    for column in table.of_kind(*LINK_KINDS):
        role = "predecessors" if table.kind(column) is Kind.PREDECESSORS else "successors"
        if role not in given.values():
            roles.of.setdefault(column, role)
    identity.choose_item(roles)
    identity.choose_id(roles)
    roles.give("station", roles.free(Kind.STATION))
    identity.choose_operator(roles)
    identity.choose_model(roles)
    fields.choose_texts(roles)
    identity.choose_name(roles)
    # A few small times down a column could pass for a list of tasks.
    spread = spreads.one_figure_a_row(table, sorts.with_figures(table, roles.free()))
    link_columns.choose_links(roles, spared=spread.columns if spread else ())
    if roles.one("model") is not None:
        roles.give("demand", roles.free(Kind.DEMAND))
    fields.choose_benches(roles)
    time_columns.choose_times(roles, overrides.times)
    link_columns.drop_parents(roles)
    fields.choose_deviation(roles)
    return roles
