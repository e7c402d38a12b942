"""The points that a fit takes from an uploaded file: one curve with its return sweep, or one sample's temperatures."""

import itertools
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from rheoduct.fitting import find_sweeps
from rheoduct.fitting.sweeps import log_gaps
from rheoduct.fitting.temperatures import SAME_CURVE, spoken
from rheoduct.outcomes import InputError, Notice
from rheoduct.wording import Words, say
from rheoduct_jobs.inputs import sources
from rheoduct_jobs.inputs.fields import Input
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import Missing, Refused, quoted, suggestion
from rheoduct_jobs.warning_json import as_json, file_note

TEMPERATURE_STEPS = "Each step in temperature is taken as a curve (sample_column)."
"""An assumption of the reader's, which does not matter once those curves are fitted together."""
_REPEATABLE = 0.1
_STEP_WORDS = re.compile(
    r"\b(?:(?:interval|step|sweep|ramp|segment)\W*\d*|(?:up|down)(?:wards?)?|(?:for|back)wards?|reverse|return"
    r"|(?:a|de)scending|(?:in|de)creasing)\b",
    re.IGNORECASE,
)


class CurveName(Input):
    """A curve of a file, by its name or its position."""

    def wanted(self) -> str:
        return "a curve's name, or its position from 0"

    def constraints(self) -> Json:
        return {"type": ["string", "integer"]}

    def _deserialize(self, value: Any, attr: Any, data: Any, **kwargs: Any) -> Any:
        if type(value) is float and value.is_integer():
            return int(value)
        if type(value) not in (int, str):
            raise self.wrong(value)
        return value


def curves_of(file_id: str) -> list[Json]:
    try:
        return list(sources.flow_file(file_id)["curves"])
    except Missing as error:
        raise InputError("flow_curve", f"{error} Upload it to /flow-curves first.") from None


def points_to_fit(inputs: Json) -> Json:
    """What `flow_curve`, `curve`, `other_sweep` and `curves` add to a fit's inputs."""
    curves = curves_of(inputs["flow_curve"])
    if "curves" in inputs:
        return _together(curves, inputs)
    if (
        not inputs.keys() & {"curve", "other_sweep"}
        and len(curves) > 1
        and len(of_one_sample(curves, 0)) == len(curves)
    ):
        return _together(curves, {**inputs, "curves": list(range(len(curves)))})
    index = position_of(curves, "curve", inputs.get("curve"))
    if "other_sweep" in inputs:
        others = [position_of(curves, "other_sweep", inputs["other_sweep"])]
    else:
        others = _namesakes(curves, index)
    found, taken = {"curve": curves[index]["name"]}, [curves[index]]
    for other in others:
        pair = [curves[position] for position in sorted((index, other))]
        if directions := _directions(*pair):
            taken = pair
            found |= {"other_sweep": curves[other]["name"], "sweep": inputs.get("sweep", directions[index > other])}
            break
    if "other_sweep" in inputs and "other_sweep" not in found:
        raise InputError("other_sweep", "Of the two curves, the later must go back from the rate where the first ends.")
    if "temperature" in curves[index] and "temperature" not in inputs:
        found["temperature"] = curves[index]["temperature"]
    return found | _points(taken)


def of_one_sample(curves: list[Json], index: int) -> list[int]:
    """The curves that differ from this one only in temperature or sweep. Empty if they are all at one temperature."""
    if "temperature" not in (own := curves[index]):
        return []
    sample = _words(own["sample"])
    alike = [i for i, curve in enumerate(curves) if "temperature" in curve and _words(curve["sample"]) == sample]
    return [] if all(_is_as_warm(own, curves[i]) for i in alike) else alike


def temperatures_of(curves: list[Json], wanted: str) -> list[str]:
    """The names of the curves to fit together with the one that has this name or position."""
    try:
        alike = of_one_sample(curves, position_of(curves, "curve", wanted))
    except InputError as error:
        raise Refused.at("curve", error.message) from None
    if not alike:
        raise Refused.at("curve", "The file does not hold this sample at another temperature.")
    return [curves[position]["name"] for position in alike]


def _is_as_warm(first: Json, second: Json) -> bool:
    return not abs(first.get("temperature", np.nan) - second.get("temperature", np.nan)) > SAME_CURVE


def _together(curves: list[Json], inputs: Json) -> Json:
    if clash := inputs.keys() & {"curve", "other_sweep"}:
        raise InputError(min(clash), "Leave this out, and list every curve to be fitted in curves.")
    taken, doubts = [curves[position] for position in positions_of(curves, inputs["curves"])], []
    if "temperature" in inputs:
        temperatures = np.atleast_1d(inputs["temperature"]).tolist()
        if len(temperatures) != len(taken):
            raise InputError("temperature", f"Needs one for each of the {len(taken)} curves, not {len(temperatures)}.")
    elif unknown := [curve["name"] for curve in taken if "temperature" not in curve]:
        raise InputError("temperature", f"Missing. None was read for {quoted(unknown[0])}, so give one for each curve.")
    else:
        temperatures = [curve["temperature"] for curve in taken]
        if guessed := next((curve for curve in taken if curve["temperature_source"]["assumed"]), None):
            template = "In the file, {} gives a temperature with no unit, which is read as {} (temperature_unit)."
            doubts.append(say(template, guessed["temperature_source"]["origin"], spoken(guessed["temperature"])))
    samples = [_words(curve["sample" if "sample" in curve else "name"]) for curve in taken]
    if strangers := [curve for curve, sample in zip(taken, samples, strict=True) if sample != samples[0]]:
        template = "{} and {} differ in more than their temperature, and are fitted as one sample, as you asked."
        doubts.append(say(template, quoted(taken[0]["name"]), quoted(strangers[0]["name"])))
    doubts += itertools.islice(_disagreements(taken, temperatures), 1)
    points = _points(taken)
    kept = [warning for warning in points["file_warnings"] if not warning["message"].endswith(TEMPERATURE_STEPS)]
    points["file_warnings"] = kept + [as_json(Notice("approximate", *doubt)) for doubt in doubts]
    each = [level for level, curve in zip(temperatures, taken, strict=True) for _ in curve["shear_rate"]]
    return {**points, "curves": [curve["name"] for curve in taken], "temperature": each}


def _disagreements(curves: list[Json], temperatures: list[float]) -> Iterator[Words]:
    """Curves of one name and temperature may still be of two samples."""
    ordered = sorted(zip(temperatures, curves, strict=True), key=lambda pair: pair[0])
    for (colder, first), (warmer, second) in itertools.pairwise(ordered):
        rate, stress = (np.array(first[name] + second[name], float) for name in ("shear_rate", "shear_stress"))
        good, is_first = (rate > 0) & (stress > 0), np.arange(rate.size) < len(first["shear_rate"])
        if warmer - colder <= SAME_CURVE and (good & is_first).any() and (good & ~is_first).any():
            gaps = log_gaps(rate, stress, good & is_first, good & ~is_first)[1]
            if gaps.size and (gap := np.expm1(np.median(np.abs(gaps)))) > _REPEATABLE:
                yield say(
                    "{} and {} are both at {}, and differ by {:.0%}. "
                    "They may be of different samples: list those of one in curves.",
                    quoted(first["name"]),
                    quoted(second["name"]),
                    spoken(colder),
                    gap,
                )


def _points(taken: list[Json]) -> Json:
    assumed = [file_note(text) for curve in taken for text in curve["assumptions"]]
    # The fit counts the dropped points itself.
    warnings = [warning for curve in taken for warning in curve["warnings"] if warning["code"] != "points-dropped"]
    points = {name: [cell for curve in taken for cell in curve[name]] for name in ("shear_rate", "shear_stress")}
    return {**points, "file_warnings": warnings + assumed}


def positions_of(curves: list[Json], listed: list[str | int]) -> list[int]:
    positions = [position_of(curves, f"curves.{place}", wanted) for place, wanted in enumerate(listed)]
    if len(set(positions)) < len(positions):
        raise InputError("curves", "A curve is listed twice.")
    return positions


def position_of(curves: list[Json], field: str, wanted: str | int | None) -> int:
    names = [curve["name"] for curve in curves]
    positions = {**{str(index): index for index in range(len(names))}, **({"None": 0} if len(names) == 1 else {})}
    index = names.index(wanted) if wanted in names else positions.get(str(wanted))
    if index is None:
        fault = "Missing." if wanted is None else f"There is no curve {quoted(wanted)}."
        offer = suggestion(wanted, names) if len(names) < 30 else f"The first is {names[0]!r}."
        if wanted is None and any("temperature" in curve for curve in curves):
            offer += " To fit one sample at several temperatures together, list them in curves."
        raise InputError(field, f"{fault} The file has {len(names)}: give a name, or a position from 0. {offer}")
    return index


def _words(name: str) -> list[str]:
    """Those that say neither a step nor a direction."""
    return re.findall(r"[^\s,;:()\[\]-]+|-\d+", _STEP_WORDS.sub(" ", name.replace("_", " ")))


def _namesakes(curves: list[Json], index: int) -> list[int]:
    """The neighbours whose names differ only by a step or a direction. The one that meets it at the top comes first."""
    sweeps = find_sweeps(np.array(curves[index]["shear_rate"], float))
    near = (index - 1, index + 1) if sweeps and sweeps[0].direction == "down" else (index + 1, index - 1)
    own = _words(curves[index]["name"].lower())
    alike = [other for other in near if 0 <= other < len(curves) and _words(curves[other]["name"].lower()) == own]
    return [other for other in alike if _is_as_warm(curves[index], curves[other])]


def _directions(first: Json, second: Json) -> list[str]:
    """Which way each goes, if one after the other they make two opposite sweeps that part where the curves do."""
    rate, split = np.array(first["shear_rate"] + second["shear_rate"], float), len(first["shear_rate"])
    sweeps = find_sweeps(rate)
    parted = [(sweep.start, sweep.stop) for sweep in sweeps] == [(0, split), (split, rate.size)]
    return [sweep.direction for sweep in sweeps] if parted and sweeps[0].direction != sweeps[1].direction else []
