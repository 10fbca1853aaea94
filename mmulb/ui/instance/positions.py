"""A sketch of what the rule for allowed stations counts: places on the floor, and not operators."""

from collections.abc import Collection
from html import escape

from mmulb.model.balance import Balance

_MOST_DRAWN = 8
_INK = "rgb(128 128 128 / 60%)"


def positions_sketch(count: int, chosen: Collection[int], *, is_u: bool, balance: Balance | None) -> str:
    """HTML. Each position is a band across the line, with whoever stands there in `balance`."""
    drawn = min(max([count, 3, *chosen]), _MOST_DRAWN)
    bands = [_band(number, number in chosen, balance) for number in range(1, drawn + 1)]
    if count > drawn:
        bands.append('<div style="align-self:center">…</div>')
    path = f"inset:12px 0;border:3px solid {_INK};border-left:0;border-radius:0 34px 34px 0"
    if not is_u:
        path = f"inset:12px 0 auto;border-top:3px solid {_INK}"
    ends = "<div>Entrance →</div><div>Exit ←</div>" if is_u else "<div>Entrance →</div>"
    return (
        '<div role="img" aria-label="Positions are counted from the entrance" '
        'style="display:flex;gap:6px;height:92px;font-size:0.85rem;text-align:center">'
        '<div style="display:flex;flex-direction:column;justify-content:space-between;text-align:right;'
        f'white-space:nowrap;line-height:26px">{ends}</div>'
        '<div style="position:relative;display:flex;gap:4px;flex:1;min-width:0;padding-right:22px">'
        f'<div style="position:absolute;{path}"></div>{"".join(bands)}</div></div>'
    )


def _band(number: int, is_chosen: bool, balance: Balance | None) -> str:
    fill = "rgb(47 129 196 / 35%)" if is_chosen else "rgb(128 128 128 / 12%)"
    who = balance.name_of(number) if balance and number <= len(balance.stations) else ""
    ordinal = {1: "1st", 2: "2nd", 3: "3rd"}.get(number, f"{number}th")
    return (
        '<div style="flex:1;min-width:0;display:flex;flex-direction:column;justify-content:center;'
        f'border-radius:6px;overflow:hidden;line-height:1.2;background:{fill}">'
        f"<b>{ordinal}</b><small>{escape(who[:24])}</small></div>"
    )
