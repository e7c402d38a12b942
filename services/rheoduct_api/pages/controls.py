"""From a schema and a draft to the tree of controls that the form's template draws."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from marshmallow import missing

from rheoduct_api.pages import form_units
from rheoduct_api.pages.drafts import (
    ALTERNATIVE,
    FROM_JOB,
    ROW,
    UPLOAD,
    are_lines,
    as_lines,
    as_text,
    chosen_alternative,
    shown_members,
    variant_schema,
)
from rheoduct_jobs.display import figure, pretty_unit
from rheoduct_jobs.inputs.fields import Choice, Count, Flag, Input, Quantity, QuantityOrSeries, Series, Text
from rheoduct_jobs.inputs.fluids import FluidInput
from rheoduct_jobs.inputs.names import NAMED
from rheoduct_jobs.inputs.pumps import CurveTable
from rheoduct_jobs.inputs.ranges import Ranges
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Fault
from rheoduct_jobs.views.input_labels import row_label, title_of

Options = list[tuple[str, str]]
_KEY = re.compile(r"(?<![\w.'\"])[a-z]+(?:_[a-z]+)+\b")
"""The name of an input in a message, unless it is quoted as something that was typed."""


@dataclass
class Control:
    """`widget` is text, area, select, table, flag, file, upload, hidden, group, folded or rows.

    One that `reshapes` redraws the form. One that is folded starts open if it has a `value`.
    """

    widget: str
    name: str
    label: str
    value: Any = ""
    hint: str = ""
    unit: str = ""
    placeholder: str = ""
    options: Options = field(default_factory=list)
    reshapes: bool = False
    can_vary: bool = False
    children: list["Control"] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    limits: tuple[str, str] = ("", "")
    """Its range as a refusal gives it, and in the unit that the form shows."""

    def walk(self, within: str = "") -> Iterator[tuple[str, "Control"]]:
        """This control and all below it, each with a label that says where it is."""
        label = f"{within}: {self.label}" if within else self.label
        yield label, self
        for child in self.children:
            yield from child.walk(within if self.widget == "rows" else label)


class Builder:
    """`jobs` lists those from which a fluid or a pump can be taken. It is called only if the form shows them."""

    def __init__(self, jobs: Callable[[Variant], Options] = lambda member: [], system: str = "si") -> None:
        self._jobs = jobs
        self._system = system

    def members(self, schema: Schema, draft: Json, path: str) -> list[Control]:
        chosen = chosen_alternative(schema, draft)
        needed = schema.one_of[chosen] if schema.one_of else ()
        controls = []
        for name, member in shown_members(schema, draft).items():
            if needed and name == needed[0]:
                options = [(str(i), _alternative_label(schema, names)) for i, names in enumerate(schema.one_of)]
                controls.append(
                    Control("select", f"{path}.{ALTERNATIVE}", "Given", str(chosen), options=options, reshapes=True)
                )
            value = draft.get(name)
            if isinstance(member, Ranges):
                value = form_units.restated_ranges(
                    member, draft, member.as_text(value), self._system, form_units.with_si_unit
                )
            controls.append(
                self._control(member, value, f"{path}.{name}".lstrip("."), member.required or name in needed)
            )
            if isinstance(member, CurveTable):
                hint = "CSV, text or a workbook. It fills the table."
                controls.append(Control("upload", controls[-1].name + UPLOAD, "Or a file", hint=hint))
        return controls

    def _control(self, member: Input, value: Any, path: str, required: bool) -> Control:
        control = Control("text", path, member.label, hint=member.hint)
        if isinstance(member, Group):
            control.widget, control.value = "group" if required else "folded", bool(value)
            control.children = self.members(member.schema, value or {}, path)
        elif isinstance(member, Variant):
            control.widget, control.hint, control.children = (
                "group",
                "",
                self._variant(member, value or {}, path, required),
            )
        elif isinstance(member, Series) and isinstance(member.item, Variant) and are_lines(member.item, value or []):
            control.widget, control.value = "table", as_lines(value)
            control.hint += " They are many, so each is one line of JSON, in which a bare number is SI."
        elif isinstance(member, Series) and isinstance(member.item, Variant):
            control.widget = "rows"
            control.options = [(name, title_of(name, schema)) for name, schema in member.item.schemas.items()]
            for position, row in enumerate(value or ()):
                tag, place = row[member.item.tag], f"{path}.{position}"
                children = self.members(member.item.schemas[tag], row, place)
                children.append(Control("hidden", f"{place}.{member.item.tag}", "", tag))
                control.children.append(
                    Control("group", place, row_label(member.item, position, row), children=children)
                )
        elif isinstance(member, Series) and isinstance(member.item, Group):
            control.widget = "rows"
            for position, row in enumerate(value or ()):
                place, label = f"{path}.{position}", row_label(member.item, position, row)
                children = [*self.members(member.item.schema, row, place), Control("hidden", place + ROW, "", "1")]
                control.children.append(Control("group", place, label, children=children))
        elif isinstance(member, Flag):
            control.widget, control.value = "flag", bool(value)
        elif isinstance(member, Choice):
            blank = [("", "Choose…" if required else member.unchosen)] * (member.load_default is missing)
            control.widget, control.options = "select", blank + [(name, name) for name in member.names]
            control.value, control.can_vary = figure(value or member.load_default or ""), True
        else:
            _fill_text(control, member, value, required, self._system)
        return control

    def _variant(self, member: Variant, draft: Json, path: str, required: bool) -> list[Control]:
        options = [(name, title_of(name, schema)) for name, schema in member.schemas.items()]
        if member.reference:
            options.append((FROM_JOB, member.reference.title))
        if not required:
            options.insert(0, ("", member.hint.rstrip(".") or "None"))
        tag = FROM_JOB if FROM_JOB in draft else draft.get(member.tag, member.usual if draft else "") or options[0][0]
        label = member.tag.capitalize() if required else member.label
        controls = [Control("select", f"{path}.{member.tag}", label, tag, options=options, reshapes=True)]
        if schema := variant_schema(member, tag):
            controls += self.members(schema, draft, path)
        if tag == FROM_JOB:
            job, chosen = controls[1], draft[FROM_JOB]
            offered = {"": "", chosen: f"{job.label} {chosen[:8]}", **dict(self._jobs(member))} | {"": "Choose…"}
            job.widget, job.options = "select", list(offered.items())
            if isinstance(member, FluidInput):
                job.hint = controls[2].placeholder = ""  # That is the density, which only a loop-fit has.
            replaced = member.replacements(draft)
            controls += [
                self._control(item, draft.get(name), f"{path}.{name}", False) for name, item in replaced.items()
            ]
            controls.append(Control("hidden", f"{path}.{ALTERNATIVE}kept", "", " ".join(replaced)))
        return controls


def _alternative_label(schema: Schema, names: tuple[str, ...]) -> str:
    required = [schema.members[name].label for name in names if "?" not in name]
    return required[0] + (" and the rest" if len(required) > 1 else "")


def _fill_text(control: Control, member: Input, value: Any, required: bool, system: str) -> None:
    control.value = as_text(member, form_units.with_si_unit(member, control.name, value, system))
    control.can_vary, default = isinstance(member, Quantity | Count), member.load_default
    if isinstance(item := member.innermost if isinstance(member, Series) else member, Quantity):
        shown = form_units.shown(item, control.name, system)
        control.unit = pretty_unit(shown.unit)
        if shown.unit != item.unit:
            low, high = (figure(shown(float(end)), 3) for end in item.within)
            control.limits = item.wanted(), f"a number from {low} to {high} {control.unit}"
            default = figure(shown(default), 3) if type(default) is float else default
    if default is not missing:
        control.placeholder = as_text(member, default)
    elif not required:
        control.placeholder = "optional"
    if isinstance(member, Series):
        control.widget = "text" if member.length[1] <= 2 else "area"
        how = "Separate the values with semicolons, or paste a column."
        if isinstance(member.item, Series):
            how = "One point a line, as x; y." + " A blank line starts the next hole." * isinstance(
                member.item.item, Series
            )
        how += " One unit at the end serves them all." * bool(control.unit)
        control.hint = f"{member.hint} {'Write low; high.' if control.widget == 'text' else how}".strip()
    elif isinstance(member, QuantityOrSeries):
        control.hint += " Separate several values with semicolons."
    elif isinstance(member, CurveTable):
        flow, head = ("gpm", "ft") if system == "us" else ("m3/h", "m")
        control.widget = "table"
        control.placeholder = f"Flow [{flow}]; Head [{head}]; Efficiency [%]\n0; 38; 0\n100; 34; 69"
    elif isinstance(member, Text) and member.multiline:
        control.widget = "area"


def place_faults(controls: list[Control], faults: Sequence[Fault]) -> list[tuple[str, str, str]]:
    """Put each fault beside the nearest control. Returns (control's name, label, message) for the summary."""
    named = {
        control.name: (label, control)
        for top in controls
        for label, control in top.walk()
        if control.widget != "hidden"
    }
    keys = {name.rpartition(".")[2]: control.label for name, (_, control) in named.items()}
    summary = []
    for path, message in faults:
        message = _KEY.sub(lambda key: f"“{keys[key[0]]}”" if key[0] in keys else key[0], message)
        name = path
        while name and name not in named:
            name = name.rpartition(".")[0]
        label, control = named.get(name, (path, None))
        if control:
            if label.startswith(tuple(NAMED.values())):  # Its row says which node or link it is.
                message = re.sub(r"""^\w+ ('.*?'|".*?"): """, "", message)
            message = message.replace(*control.limits)
            rest = path[len(name) + 1 :].split(".")[0]
            message = f"Item {int(rest) + 1}: {message}" if rest.isdecimal() else message
            control.errors.append(message)
        summary.append((name, label, message))
    for _, control in named.values():
        if control.widget == "folded" and any(inner.errors for _, inner in control.walk()):
            control.value = True
    return summary
