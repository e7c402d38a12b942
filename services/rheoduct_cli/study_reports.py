"""A study, followed to its end, then printed and saved as a command's options ask."""

import re
import signal
import textwrap
from collections.abc import Sequence
from pathlib import Path

import typer

from rheoduct_cli.backends import Backend
from rheoduct_cli.files import write_folder
from rheoduct_cli.ids import short_id
from rheoduct_cli.printing import console, print_json, print_table, progress_bar
from rheoduct_jobs.display import approver, duration, pretty_unit
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Refused, quoted, suggestion

_SHOWN = 12
_HEADING = 16
"""A label wraps at this many characters."""


def follow(place: Backend, study: Json, as_json: bool, save: Path | None, units: str) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    again = f"rheoduct study resume {study['id']}{place.flags}"
    typer.echo(f"Study {study['id']} has {study['total']} cases.", err=True)
    if study["start_after"] and not study["started_at"]:
        typer.echo(f"It starts after {study['start_after']}.", err=True)
    told: set[str] = set()
    try:
        with progress_bar(study["kind"]) as move:

            def watch(state: Json) -> None:
                if "waiting" in state and state["waiting"]["code"] not in told:
                    told.add(state["waiting"]["code"])
                    typer.echo(state["waiting"]["message"], err=True)
                left = (
                    "" if state["seconds_remaining"] is None else f", about {duration(state['seconds_remaining'])} left"
                )
                move(state["progress"], f"{state['done']} done, {state['failed']} failed{left}")

            study = place.finish_study(study["id"], watch)
    except KeyboardInterrupt:
        typer.echo(f"Finished cases are kept. To go on: {again}", err=True)
        raise typer.Exit(130) from None
    report_study(place, study, as_json, save, units)


def report_study(place: Backend, study: Json, as_json: bool, save: Path | None, units: str) -> None:
    if as_json:
        print_json(study)
    else:
        _print(place, study, units)
    if save:
        names = ["results.csv", "results.xlsx", *(["plot.svg"] if any(study["units"].values()) else [])]
        write_folder(save, {name: place.study_file(study["id"], name, units) for name in names})
        typer.echo(f"Saved in {save}: {', '.join(names)}", err=True)
    if study["status"] == "cancelled" or study["failed"] == study["total"]:
        raise typer.Exit(1)


def _print(place: Backend, study: Json, units: str) -> None:
    screen = console()
    counts = f"{study['done']} of {study['total']} cases done, {study['failed']} of them failed"
    screen.print(f"{study['kind']} study {study['status']}: {counts}", style="bold")
    if study.get("approval"):
        print(f"Approved by {approver(study['approval'])}.")
    if study["done"]:
        print_cases(study, place.cases(study["id"], _SHOWN), units)
    if "sample" in study and study["done"]:
        print_summary(study, place.summary(study["id"]), units)
    flags = place.flags + f" --units {units}" * (units != "si")
    screen.print(
        f"\nEvery case and value: rheoduct study show {short_id(study['id'])} --save FOLDER{flags}", soft_wrap=True
    )


def print_cases(
    study: Json, cases: list[Json], units: str, columns: Sequence[str] = (), asked: Sequence[str] = ()
) -> None:
    """The values shown are those that what was `asked` starts with, and then `columns` or the usual ones."""
    from rheoduct_jobs.studies.shown import ShownStudy

    shown = ShownStudy(study, units)
    known = {value: name for name, value in shown.values.items()} | {name: name for name in shown.values}
    for name in columns:
        if name not in known:
            raise Refused.at("--column", f"The study has no value {quoted(name)}. {suggestion(name, known)}")
    starts = (re.split("[<>=!]", text)[0].strip() for text in asked)
    values = [*(name for name in starts if name in shown.values), *([known[name] for name in columns] or shown.usual)]
    headings = {path: textwrap.fill(shown.labels[path], _HEADING, break_long_words=False) for path in shown.inputs}
    headings |= {name: name for name in values}
    notes = [
        (f"{error['code']}: {shown.reason(error)}" if (error := case["error"]) else ", ".join(shown.warnings(case)))[
            :70
        ]
        for case in cases
    ]
    print_table(
        [
            "case",
            *(f"{heading}\n{pretty_unit(shown.unit(name))}".strip() for name, heading in headings.items()),
            "warnings or error",
        ],
        zip([case["case"] for case in cases], *(shown.cells(name, cases) for name in headings), notes, strict=True),
    )
    if not cases:
        print("No case meets those conditions.")


def print_summary(study: Json, summary: Json, units: str) -> None:
    from rheoduct_jobs.studies.shown import ShownStudy

    def movers(spread: Json) -> str:
        most = (one for one in spread["inputs"][:3] if one["share"] > 0.05)
        return ", ".join(f"{shown.labels[one['input']]} {one['share']:.0%}" for one in most)

    shown, figures = ShownStudy(study, units), ("min", "p5", "p50", "p95", "max", "sd")
    spreads = {name: shown.spread(name, spread) for name, spread in summary["values"].items()}
    rows = [
        [name, pretty_unit(spread["unit"]), *(spread[key] for key in figures), movers(spread)]
        for name, spread in spreads.items()
    ]
    print_table(["value", "unit", *figures, "moved most by"], rows, title=f"{summary['cases']} cases")
    if summary["failures"]:
        reasons = [[one["count"], one["first_case"], shown.reason(one)] for one in summary["failures"]]
        print_table(["cases", "first", "its reason"], reasons, title=f"{summary['failed']} failed", wrap=True)
