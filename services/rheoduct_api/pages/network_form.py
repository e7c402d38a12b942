"""What a network's form has of its own: a line for each node and link, and the picture of the draft."""

import itertools
from dataclasses import dataclass, replace

from markupsafe import Markup

from rheoduct_api.pages import form_units
from rheoduct_api.pages.controls import Control
from rheoduct_jobs.diagrams import diagram
from rheoduct_jobs.display import pretty_unit
from rheoduct_jobs.inputs import quantities
from rheoduct_jobs.inputs.names import names_in
from rheoduct_jobs.json_object import Json

MOST = {"nodes": 120, "links": 120, "elements": 600}
"""Each link lists every node twice, so a form grows with their product."""
_PICTURE_WIDTH = 430
_IN_LINE = {"nodes": ("name", "elevation", "pressure", "demand", "x", "y"), "links": ("name", "from", "to")}
_HEADED = {
    "length": quantities.length(),
    "diameter": quantities.bore(),
    "pressure": quantities.gauge_pressure("Pressure"),
    "demand": quantities.flow_rate(),
}
"""The quantities whose units stand in the headings."""
_OF_FILES = ("read_from", "file_notes")
_OF_THE_PIPE = ("section.diameter", "section.nps", "length", "roughness")


@dataclass(frozen=True)
class Line:
    """A row's controls: those in its line, and those that are folded beneath it."""

    row: Control
    cells: list[Control]
    folded: list[Control]

    @property
    def is_open(self) -> bool:
        return any(inner.errors for control in self.folded for _, inner in control.walk())


def sizes(draft: Json) -> dict[str, int]:
    links = draft.get("links", ())
    elements = sum(len(link.get("elements", ())) for link in links)
    return {"nodes": len(draft.get("nodes", ())), "links": len(links), "elements": elements}


def fits(draft: Json) -> bool:
    return all(size <= MOST[name] for name, size in sizes(draft).items())


def new_row(name: str, draft: Json) -> Json:
    """It has a name that no other has. A link starts as one round pipe."""
    taken = names_in(draft, name)
    names = (f"{name[0].upper()}{number}" for number in itertools.count(len(draft[name]) + 1))
    pipe = {"elements": [{"type": "pipe", "section": {"shape": "circle"}}]} if name == "links" else {}
    return {"name": next(free for free in names if free not in taken), **pipe}


def preview(draft: Json) -> Json:
    """What changes as the user types."""
    from rheoduct_jobs.diagrams.drawing import svg

    drawn, links = diagram.unsolved(draft), draft.get("links", ())
    return {
        "picture": Markup(svg(drawn, "The network as typed", (_PICTURE_WIDTH, _PICTURE_WIDTH))),
        "undrawn": len(links) - len(drawn.runs),
        "remarks": [_remark(link) for link in links],
    }


def arranged(inputs: list[Control], draft: Json, system: str) -> Json:
    """The template's variables, from the controls of all the inputs."""
    lists = {name: next(c for c in inputs if c.name == f"inputs.{name}") for name in _IN_LINE}
    nodes = names_in(draft, "nodes")
    pipes = [_only_pipe(link) for link in draft.get("links", ())]
    full = {name for name, size in sizes(draft).items() if size >= MOST[name]}
    unshown = {*lists, *(name for name in _OF_FILES if name not in draft)}
    for _, control in lists["links"].walk() if "elements" in full else ():
        if control.widget == "rows":
            control.options = []
    return {
        "lists": lists,
        "unit_of": {name: pretty_unit(form_units.shown(field, name, system).unit) for name, field in _HEADED.items()},
        "others": [control for control in inputs if control.name.removeprefix("inputs.") not in unshown],
        "node_lines": [_line(row, _IN_LINE["nodes"]) for row in lists["nodes"].children],
        "link_lines": [_link_line(row, pipe, nodes) for row, pipe in zip(lists["links"].children, pipes, strict=True)],
        "full": full | ({"links"} if "elements" in full else set()),
        **preview(draft),
    }


def _only_pipe(link: Json) -> int | None:
    """The position of the link's pipe, if it has just one and that is round."""
    pipes = [(position, item) for position, item in enumerate(link.get("elements", ())) if item["type"] == "pipe"]
    is_plain = len(pipes) == 1 and pipes[0][1].get("section", {}).get("shape", "circle") == "circle"
    return pipes[0][0] if is_plain else None


def _line(row: Control, names: tuple[str, ...]) -> Line:
    below = {control.name.removeprefix(f"{row.name}."): control for _, control in row.walk()}
    cells = [below[name] for name in names if name in below]
    for cell in cells:
        cell.placeholder = cell.placeholder.replace("optional", "")
    return Line(row, cells, _without(row.children, {cell.name for cell in cells}))


def _without(controls: list[Control], names: set[str]) -> list[Control]:
    return [replace(c, children=_without(c.children, names)) for c in controls if c.name not in names]


def _link_line(row: Control, pipe: int | None, nodes: list[str]) -> Line:
    line = _line(row, (*_IN_LINE["links"], *(f"elements.{pipe}.{name}" for name in _OF_THE_PIPE)))
    for end in line.cells[1:3]:
        # The page's script counts on a choice for each node, in order, after the first.
        unknown = [end.value] if end.value and end.value not in nodes else []
        end.widget, end.options = "select", [("", "Choose…"), *((name, name) for name in (*nodes, *unknown))]
    return line


def _remark(link: Json) -> str:
    """What the link has beyond its line."""
    elements, pipe = link.get("elements", ()), _only_pipe(link)
    shown = {} if pipe is None else elements[pipe]
    others, section = len(elements) - bool(shown), shown.get("section", {})
    has = {
        "closed": link.get("closed"),
        "pump": link.get("pump"),
        "check valve": link.get("check_valve"),
        f"flow limit {link.get('max_flow_rate')}": "max_flow_rate" in link,
        f"reduced to {link.get('max_outlet_pressure')}": "max_outlet_pressure" in link,
        f"schedule {section.get('schedule')}": "schedule" in section,
        f"rise {shown.get('rise')}": shown.get("rise"),
        f"{others} {'more ' * bool(shown)}element{'s' * (others > 1)}": others,
    }
    return ", ".join(words for words, present in has.items() if present)
