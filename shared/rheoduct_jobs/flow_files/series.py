"""Which columns of a header row make a curve."""

import itertools

from rheoduct_jobs.flow_files.column_units import fits
from rheoduct_jobs.flow_files.headings import Heading, plain
from rheoduct_jobs.inputs.schema import Json
from rheoduct_jobs.refusals import Refused, quoted

FLOWS = ("flow_rate", "mass_flow", "velocity")
DROPS = ("pressure_drop", "pressure_gradient")
Series = dict[str, int]


def with_options(headings: list[Heading], options: Json) -> list[Heading]:
    """The headings, with the columns that the options name in place of those found."""
    headings = list(headings)
    for option, wanted in options.items():
        if not option.endswith("_column"):
            continue
        quantity = option.removesuffix("_column")
        chosen = _named(headings, wanted)
        if not chosen and (quantity, wanted) != ("sample", "none"):
            continue
        rivals = {quantity, "oscillation"} if quantity != "sample" else {quantity}
        if quantity == "viscosity" and "shear_stress_column" not in options:
            rivals.add("shear_stress")
        if quantity in ("speed", "dial", "flow_rate", "pressure_drop") and "shear_rate_column" not in options:
            rivals.add("shear_rate")
        for index, head in enumerate(headings):
            if index in chosen:
                headings[index] = Heading(head.text, quantity, head.unit, chosen=True)
            elif head.quantity in rivals:
                headings[index] = head._replace(quantity="other")
    return headings


def _named(headings: list[Heading], wanted: str) -> list[int]:
    if wanted.isdecimal() and 0 < int(wanted) <= len(headings):
        return [int(wanted) - 1] if headings[int(wanted) - 1].text else []
    key = plain(wanted)
    names = [(plain(head.text), plain(head.unit)) for head in headings]
    spellings = [(name, name.removesuffix(unit).strip().removesuffix(" in")) for name, unit in names]
    return [index for index, spelling in enumerate(spellings) if key and key in spelling]


def find_series(headings: list[Heading]) -> list[Series]:
    """The curves under these headings. A column known by its unit alone is marked as assumed, in place."""

    def having(*quantities: str) -> list[int]:
        return [index for index, head in enumerate(headings) if head.quantity in quantities]

    def adopt(quantity: str, *, bare: bool = False) -> None:
        for index in having(""):
            head = headings[index]
            if fits(head.unit, quantity) if head.unit else bare and head.text:
                headings[index] = head._replace(quantity=quantity, assumed=True)

    if having(*FLOWS) and having(*DROPS) and not (having("shear_rate") and not having("diameter")):
        found = [having(*FLOWS), having(*DROPS), having("diameter"), having("length"), having("density")]
        return [{headings[index].quantity: index for columns in found for index in reversed(columns)}]
    if not having("shear_rate", "speed") or not having("shear_rate", "dial"):
        adopt("shear_rate")
    if having("shear_rate"):
        for quantity in ("shear_stress", "viscosity"):
            if not having("shear_stress", "viscosity", "dial"):
                adopt(quantity)
        if having("shear_stress", "viscosity"):
            return _pairs(headings, "shear_rate", ("shear_stress", "viscosity"))
    if having("speed") and not having("dial", "shear_stress", "viscosity"):
        adopt("dial", bare=True)
    if having("dial") and having("speed", "shear_rate"):
        return _pairs(headings, "speed" if having("speed") else "shear_rate", ("dial",))
    if having("shear_stress") and having("viscosity"):
        return _pairs(headings, "shear_stress", ("viscosity",))
    return _pairs(headings, "speed", ("shear_stress", "viscosity")) if having("speed") else []


def _pairs(headings: list[Heading], across: str, readings: tuple[str, ...]) -> list[Series]:
    """Blocks of columns side by side, each with one column of `across` and one or more of readings."""
    columns = [index for index, head in enumerate(headings) if head.quantity in (across, *readings)]
    blocks: list[list[int]] = [[]]
    for index in columns:
        held = [headings[column].quantity for column in blocks[-1]]
        if across in held and len(set(held)) > 1 and headings[index].quantity in (held[0], across):
            blocks.append([])
        blocks[-1].append(index)
    if len(blocks) > 1 and not any(headings[index].quantity == across for index in blocks[-1]):
        blocks[-2:] = [list(itertools.chain(*blocks[-2:]))]
    found = []
    for block in blocks:
        kinds = {kind: [index for index in block if headings[index].quantity == kind] for kind in (across, *readings)}
        reading = next((kind for kind in readings if kinds[kind]), None)
        for index in kinds[reading] if reading and kinds[across] else []:
            series = {across: min(kinds[across], key=lambda column: bool(headings[column].label)), str(reading): index}
            if reading == "shear_stress" and len(kinds[reading]) == len(kinds["viscosity"]) == 1:
                series["viscosity"] = kinds["viscosity"][0]
            found.append(series)
    return found


def refuse_rivals(headings: list[Heading], series: list[Series], where: str) -> None:
    """Refuse a table in which a column that was passed over has as good a claim as the one taken."""
    used = {column for one in series for column in one.values()}
    taken = {quantity: headings[column] for one in series for quantity, column in one.items()}
    for index, head in enumerate(headings):
        rival = taken.get(head.quantity)
        if not rival or index in used or head.quantity in ("viscosity", "density", "velocity"):
            continue
        if head.quantity in DROPS or rival.label or not head.label:
            option = {"mass_flow": "flow_rate", "pressure_gradient": "pressure_drop"}.get(head.quantity, head.quantity)
            raise Refused.at(
                f"{option}_column",
                f"At {where}, {quoted(rival.text)} and {quoted(head.text)} (column {index + 1}) could each be the "
                f"{option.replace('_', ' ')}. Give the option {option}_column: a header or a number.",
            )
