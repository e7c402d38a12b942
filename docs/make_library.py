"""Write docs/library.md from the docstrings, in the groups of docs/stability.md."""

import functools
import inspect
import re
import textwrap
from pathlib import Path

import rheoduct

HEAD = """\
# The library

<!-- Made from the docstrings by `make docs`. Do not edit. -->

Numbers are in SI unless their row says otherwise, and an argument in SI may be a Pint quantity instead.
`help(rd.Pipe)` shows the same text as this page. [References](references.md) gives each source in full.

```python
import rheoduct as rd

fit = rd.fit_flow_curve([1, 3, 10, 30, 100, 300], [5.6, 6.6, 8.5, 11.4, 16.7, 24.8])
mud = fit.fluid(density=1200)
line = rd.Pipeline(mud, [rd.Pipe(rd.Circle.standard(4), 200, rise=12), rd.Fitting("valve-gate")])
flow = line.at_flow(rd.to_si("36 m3/h", "m3/s"))
print(flow)
```

```text
<LineFlow: flow_rate=0.01 m³/s, pressure_drop=289475 Pa, regime=laminar; warnings: correlation>
```

In a notebook, end a cell with any of these:

| | |
|---|---|
| `flow` | its warnings, its figures with their units, and its tables |
| `fit.plot()`, `line.plot()`, `flow.plot()` | the fitted curve; the system curve; the pressure along the line |
| `flow.to_frame()` | its table of elements as a DataFrame. This needs `pip install pandas` |

`plot` draws on the matplotlib axes `ax`, or on new ones, and returns them. `to_frame` gives the first of an object's
tables, or the one that you name, with the unit of each column in `attrs["units"]`. A printed input can be pasted back
after `from rheoduct import *`, unless a long list in it was summed up in `<brackets>`."""

FOR_SOLVERS = {
    *("excess_stress", "log_slope", "rate_moment", "wall_terms", "power_term", "exponents", "high_shear_index"),
    *("uses_fem", "as_kv", "settings", "set_speed", "listed", "water", "relief", "has_surroundings"),
}
"""What the inputs give the solvers. It is left out, and so is not public."""
ENTRY = re.compile(r"^(\w+(?:, \w+)*)(?: \((\S+)\))?: (.*(?:\n .*)*)", re.MULTILINE)
"""Under Args or Attributes: one or more names, their unit in brackets, and their meaning."""


def groups():
    table = Path(__file__).with_name("stability.md").read_text().split("The library's names are:")[1]
    return {title: re.findall(r"`(\w+)`", names) for title, names in re.findall(r"\| (\w.*?) \| (`.*) \|", table)}


def members(owner):
    """Its public methods and properties, but for those that a public base class has."""
    bases = [base for base in owner.__mro__[1:] if base.__name__ in rheoduct.__all__]
    for name, member in vars(owner).items():
        if name.startswith("_") or name in FOR_SOLVERS or any(hasattr(base, name) for base in bases):
            continue
        if inspect.isfunction(member) or isinstance(member, classmethod | property | functools.cached_property):
            yield name, getattr(owner, name)


def call(name, function):
    """Its signature without the annotations. The arguments that all fluids share are left to `Fluid`."""
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    shared = set(inspect.signature(rheoduct.Fluid).parameters) - {"density"}
    is_model = inspect.isclass(function) and rheoduct.Fluid in function.__mro__[1:]
    shown = [p for p in parameters if p.name != "self" and not (is_model and p.name in shared)]
    text = re.sub(r"<function \w+ at \w+>", "…", str(inspect.Signature(shown)))
    return f"`{name}{text[:-1]}{', …' * is_model})`"


def markdown(docstring):
    for block in docstring.split("\n\n"):
        heading, _, rest = block.partition(":\n")
        if heading in ("Args", "Attributes"):
            rows = [f"| {'Argument' if heading == 'Args' else 'Field'} | Unit | Meaning |", "|---|---|---|"]
            for names, unit, meaning in ENTRY.findall(textwrap.dedent(rest)):
                rows.append(f"| `{names.replace(', ', '`, `')}` | {unit} | {' '.join(meaning.split())} |")
            yield "\n".join(rows).replace("u*", r"u\*")
        elif heading in ("Returns", "Source"):
            yield f"**{heading}:** {' '.join(rest.split())}"
        else:
            yield block


def entry(name):
    subject = getattr(rheoduct, name)
    docstring = inspect.getdoc(subject)
    yield f"### {name}"
    if "Args:" in docstring and not inspect.isabstract(subject):
        yield call(name, subject)
    yield from markdown(docstring)
    for own, member in members(subject) if inspect.isclass(subject) else ():
        title = call(f"{name}.{own}", member) if callable(member) else f"`{name}.{own}`"
        first, *rest = markdown(inspect.getdoc(member))
        if own == "to_frame":  # It is the same for all, and the top of the page describes it.
            first, rest = "One of its tables as a DataFrame.", []
        yield f"**{title}** {first}"
        yield from rest


def page():
    index = ["| Group | Names |", "|---|---|"]
    parts = []
    for title, names in groups().items():
        index.append(f"| {title} | {', '.join(f'[{name}](#{name.lower()})' for name in names)} |")
        parts += [f"## {title}", *(block for name in names for block in entry(name))]
    return "\n\n".join([HEAD, "\n".join(index), *parts]) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("library.md").write_text(page())
