"""Give every column its role, from the ids to the times."""

from mmulb.reading.tables.columns import fields, identity, link_columns, sorts, spreads, time_columns
from mmulb.reading.tables.columns.roles import Clues, Roles, given_roles
from mmulb.reading.tables.layout.table import Table
from mmulb.reading.tables.words.headers import LINK_KINDS, Kind
from mmulb.reading.understanding import Overrides


def assign_roles(table: Table, clues: Clues, overrides: Overrides | None = None) -> Roles:
    fixed = given_roles(table, overrides.columns) if overrides else {}
    roles = Roles(table, dict(fixed), clues, models=table.sheet.models)
    for column in table.of_kind(*LINK_KINDS):
        is_earlier = table.meanings[column].kind is Kind.PREDECESSORS
        roles.of.setdefault(column, "predecessors" if is_earlier else "successors")
    identity.choose_id(roles)
    roles.give("station", roles.free(Kind.STATION))
    identity.choose_operator(roles)
    identity.choose_model(roles)
    fields.choose_texts(roles)
    identity.choose_name(roles)
    # A few small times down a column could pass for a list of tasks.
    spread = spreads.one_figure_a_row(table, sorts.with_figures(table, roles.free()))
    link_columns.choose_links(roles, fixed, spared=spread.columns if spread else ())
    if roles.one("model") is not None:
        roles.give("demand", roles.free(Kind.DEMAND))
    time_columns.choose_times(roles, overrides.times if overrides else None)
    fields.choose_deviation(roles)
    return roles
