"""How often a thing is replaced, as experts write it."""

import re
from decimal import Decimal

from ...core.values.errors import InputError
from ...core.values.figures import trimmed

_NEVER = re.compile(r"one[- ]?off|once( only)?|never|none|n/?a|life ?time|life|[-–]")
_YEARLY = re.compile(r"annual(ly)?|yearly|(each|every|per) year|p\.?a\.?")
_COUNTED = re.compile(
    r"(?:every )?(\d{1,3}(?:\.\d{1,4})?) ?-?(y|yrs?|years?|yearly|months?|monthly)"
)
_UNEVEN = (
    "Give years, or a multiple of three months. For anything else, give the number that is needed "
    "each year as the quantity, and replace them every year."
)


def read_cycle(value: object) -> object:
    """Years, or None for a thing that is bought once. Anything else is left to be refused."""
    text = " ".join(value.casefold().split()) if isinstance(value, str) else ""
    if _NEVER.fullmatch(text):
        return None
    if _YEARLY.fullmatch(text):
        return 1
    if found := _COUNTED.fullmatch(text):
        years = Decimal(found[1]) / (12 if found[2].startswith("m") else 1)
        # Four months are not 0.3333 years: the odd part would add a purchase.
        if years != trimmed(years):
            raise InputError("", _UNEVEN)
        return years
    if text in ("weekly", "monthly"):
        raise InputError("", _UNEVEN)
    return value
