"""How one job leads into the inputs of another kind, so that nothing is typed twice."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from rheoduct.units import GRAVITY
from rheoduct_api.pages import form_units
from rheoduct_api.pages.drafts import ALTERNATIVE, FROM_JOB
from rheoduct_jobs.inputs.fields import Quantity, Series
from rheoduct_jobs.inputs.fitted_fluids import FIT_KINDS
from rheoduct_jobs.inputs.names import with_text_names
from rheoduct_jobs.inputs.paths import field_at, without_alternatives
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.parts.kind import Kind
from rheoduct_jobs.refusals import Conflict, Missing, quoted
from rheoduct_jobs.views.exports import result_of
from rheoduct_jobs.views.sizing_table import sizes_to_offer


class Lead(NamedTuple):
    draft: Json
    remark: str = ""
    """What the user must check, or what could not be carried over."""
    keeps_design: bool = True


class _Step(NamedTuple):
    """From a job to a kind. `asked` is the query, which may say which size or which link."""

    job: Json
    kind: Kind
    system: str
    asked: Mapping[str, str]

    @property
    def typed(self) -> Json:
        return with_text_names(self.job["inputs"])

    @property
    def si(self) -> Json:
        return dict(self.job["provenance"]["inputs_si"])

    @property
    def shared(self) -> Json:
        """The typed inputs that the kind takes too."""
        return {name: typed for name, typed in self.typed.items() if name in self.kind.schema.members}

    def stated(self, path: str, number: float, digits: int = 10) -> str:
        """A figure in SI as text for this input of the kind, in the user's units."""
        field = field_at(self.kind.schema, {"nodes": [{}], "elements": [{"type": "pipe"}]}, path)
        field = field.innermost if isinstance(field, Series) else field
        assert isinstance(field, Quantity)
        return form_units.stated(field, path, number + 0.0, self.system, digits)


EXAMPLE = "The form is filled with an example: check every field."


def lead(job: Json, kind: Kind, system: str, asked: Mapping[str, str]) -> Lead:
    """The inputs with which `kind` goes on from this job."""
    step = _Step(job, kind, system, asked)
    if job["kind"] == kind.name == "pipeline" and (wanted := asked.get("pump")):
        return _with_new_pump(step) if wanted == "new" else _pump_on_another_line(step)
    if job["kind"] == kind.name:
        return Lead(step.typed)
    return _LEADS.get((job["kind"], kind.name), _fluid_alone)(step)


def _on_the_example(step: _Step, **carried: Json) -> Lead:
    example = form_units.example_in(step.kind.schema, step.kind.example, step.system)
    remark = f"Beside the {' and the '.join(carried)}, the form is filled with an example: check every field."
    return Lead(without_alternatives(step.kind.schema, example, carried) | carried, remark, keeps_design=False)


def _fluid_alone(step: _Step) -> Lead:
    is_fit = step.job["kind"] in FIT_KINDS
    if "fluid" not in step.kind.schema.members or not (is_fit or "fluid" in step.typed):
        raise Conflict(f"That job is a {step.job['kind']}, which does not lead to a {step.kind.name}.")
    return _on_the_example(step, fluid={FROM_JOB: step.job["id"]} if is_fit else step.typed["fluid"])


def _with_new_pump(step: _Step) -> Lead:
    """The line's flow does not become the pump's duty, since a duty would change its speed."""
    line = without_alternatives(step.kind.schema, step.typed, ["pump"])
    values, outlet = result_of(step.job)["values"], step.si.get("outlet_pressure", 0)
    head = values["head"] + outlet / (step.si["fluid"]["density"] * GRAVITY)
    need = f"{step.stated('elements.0.rise', head, 4)} of head at {step.stated('flow_rate', values['flow_rate'], 4)}"
    remark = f"The line needs {need}. Give the curve of the pump that is offered."
    if outlet:  # Left out, the supply would be taken to have the outlet's pressure.
        line = line | {"inlet_pressure": 0}
        remark += " That head is from an open tank. If the pump's supply is under pressure, give that too."
    return Lead(line | {ALTERNATIVE: "2", "pump": {"type": "centrifugal"}}, remark)


def _pump_on_another_line(step: _Step) -> Lead:
    return _on_the_example(step, fluid=step.typed["fluid"], pump={FROM_JOB: step.job["id"]})


def _sized_line(step: _Step) -> Lead:
    result = result_of(step.job)
    sizes = [f"{size:g}" for size in sizes_to_offer(result)]
    if (size := step.asked.get("nps")) is None:
        return _fluid_alone(step)
    if size not in sizes:
        raise Conflict("That size does not fit, or is not one of the two that are offered.")
    section = {"shape": "circle", "nps": size, "schedule": step.si["schedule"]}
    elements = [{"section": section} | item if item["type"] == "pipe" else item for item in step.typed["elements"]]
    return Lead(step.shared | {"elements": elements})


def _line_to_size(step: _Step) -> Lead:
    """The pipes that have the section of the longest are sized. The others, such as a wider suction, keep theirs."""
    solved, flow_rate = step.si["elements"], result_of(step.job)["values"]["flow_rate"]
    if flow_rate <= 0:
        raise Conflict("A pipe is sized for a flow from its inlet to its outlet, and this line has none.")
    longest = max(solved, key=lambda item: item.get("length", 0))
    sized = longest.get("section")
    elements = [
        {name: value for name, value in typed.items() if name != "section" or item["section"] != sized}
        for typed, item in zip(step.typed["elements"], solved, strict=True)
    ]
    flow = {"flow_rate": step.stated("flow_rate", flow_rate, 4)}
    schedule = {"schedule": sized["schedule"]} if sized and "schedule" in sized else {}
    remark = "Give your limits. The pipes that have no section are sized."
    remark += " The pressure drop is that of the line alone, without its pump." * ("pump" in step.si)
    return Lead(flow | step.shared | schedule | {"elements": elements}, remark)


def _line_to_tabulate(step: _Step) -> Lead:
    most = 2 * abs(result_of(step.job)["values"]["flow_rate"])
    metric = step._replace(system="metric") if step.system == "si" else step
    flows = {"flow_range": [metric.stated("flow_range", flow, 2) for flow in (0, most)]} if most else {}
    return Lead(step.shared | flows, keeps_design=False)


def _line_as_network(step: _Step) -> Lead:
    """One link between two nodes, to which branches can be added."""
    typed, si = step.typed, step.si
    lift = sum(item.get("rise", 0) for item in si["elements"])
    outlet: Json = {"name": "outlet", "elevation": step.stated("nodes.0.elevation", lift)}
    outlet["pressure"] = typed.get("outlet_pressure", 0)
    if "flow_rate" in si:
        inlet: Json = {"demand": step.stated("nodes.0.demand", -si["flow_rate"])}
    elif "pressure_drop" in si:
        inlet = {"pressure": step.stated("nodes.0.pressure", si.get("outlet_pressure", 0) + si["pressure_drop"])}
    else:
        inlet = {"pressure": typed.get("inlet_pressure", outlet["pressure"])}
    elements = [{name: value for name, value in item.items() if name != "wall"} for item in typed["elements"]]
    link: Json = {"name": "line", "from": "inlet", "to": "outlet", "elements": elements}
    link |= {"pump": typed["pump"]} if "pump" in typed else {}
    draft: Json = step.shared | {"nodes": [{"name": "inlet", **inlet}, outlet], "links": [link]}
    remark = "The line is the first link. Add the nodes and links that branch from it."
    if "inlet_temperature" in typed:
        draft["fluid"] = draft["fluid"] | {"temperature": typed["inlet_temperature"]}
        remark += " A network has one temperature, so the fluid stays as it enters, and no heat passes the walls."
    return Lead(draft, remark, keeps_design=False)


def _link_as_line(step: _Step) -> Lead:
    """At the flow that the network gave it. A link whose pipes have no rise climbs evenly between its nodes."""
    links, name = step.typed.get("links", []), step.asked.get("link", "")
    position = next((i for i, link in enumerate(links) if link["name"] == name and link.get("elements")), None)
    if position is None:
        raise Missing(f"That network has no link {quoted(name)} with elements.")
    link, tables = step.si["links"][position], result_of(step.job)["tables"]
    start, end = (tables["nodes"]["name"].index(link[side]) for side in ("from", "to"))
    lift = step.si["nodes"][end]["elevation"] - step.si["nodes"][start]["elevation"]
    elements, length = links[position]["elements"], sum(item.get("length", 0) for item in link["elements"])
    if lift and not any(item.get("rise") for item in link["elements"]):
        elements = [
            typed | {"rise": step.stated("elements.0.rise", lift * item["length"] / length)}
            if "length" in item
            else typed
            for typed, item in zip(elements, link["elements"], strict=True)
        ]
    draft = step.shared | {"elements": elements}
    draft["flow_rate"] = step.stated("flow_rate", tables["links"]["flow_rate"][position], 6)
    if (pressure := tables["nodes"]["pressure"][end]) is not None:
        draft["outlet_pressure"] = step.stated("outlet_pressure", pressure, 6)
    remark = f"This is the link {name} at its flow in the network, without any pump or regulating valve."
    if lift and not length:
        remark += " It has no pipe, so its lift is left out."
    return Lead(draft, remark, keeps_design=False)


_LEADS: dict[tuple[str, str], Callable[[_Step], Lead]] = {
    ("pipe-sizing", "pipeline"): _sized_line,
    ("pipeline", "pipe-sizing"): _line_to_size,
    ("pipeline", "line-model"): _line_to_tabulate,
    ("pipeline", "network"): _line_as_network,
    ("network", "pipeline"): _link_as_line,
}
