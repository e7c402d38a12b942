"""The sizes that a pipe-sizing tried, as people read them."""

from rheoduct_jobs.json_object import Json
from rheoduct_jobs.kinds.pipe_sizing import near_the_choice


def readable(result: Json) -> tuple[Json, list[str]]:
    """The rows near the choice, and a mark for each."""
    table = near_the_choice(result)
    marks = ["chosen" * (size == result["values"]["nps"]) for size in table["nps"]]
    verdicts = [
        reason or f"it fits{', and is chosen' * bool(mark)}"
        for reason, mark in zip(table["reason"], marks, strict=True)
    ]
    return table | {"reason": verdicts}, marks


def sizes_to_offer(result: Json) -> list[float]:
    """The chosen size, and the next that fits too."""
    table = result["tables"]["candidates"]
    return [size for size, reason in zip(table["nps"], table["reason"], strict=True) if not reason][:2]
