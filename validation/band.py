"""The likely band's sources, and the totals that `score.py` kept."""

import json

from rheoduct.likely import sources
from validation.markdown import table
from validation.score import SCORES


def _spread(source: sources.Source) -> str:
    return f"−{source.low:.0%}, +{source.high:.0%}" if source.low or source.high else "for each case"


def section() -> str:
    scores = json.loads(SCORES.read_text())
    muds = scores["extrapolation"]
    seen = scores["first_half"] | {sources.EXTRAPOLATION.label: muds["first_half"]}
    halves = {label: f"{low:+.0%}, {high:+.0%} ({count})" for label, (count, low, high) in seen.items()}
    spreads = [[one.label, _spread(one), one.basis, halves.get(one.label, ""), one.origin] for one in sources.ALL]
    coverage = [
        [
            *(row[name] for name in ("data", "regime", "points")),
            *(f"{row[name]:+.0%}" for name in ("mean", "worst")),
            *(f"{row[name]:.0%}" for name in ("half_width", "inside", "all_inside")),
        ]
        for row in scores["coverage"]
    ]
    header = ["data", "regime", "points", "mean error", "worst", "median half-width", "inside", "inside, both halves"]
    return f"""## Friction against measurements

Each measured point was run as a `pipeline` job, and set beside our figure and its
[likely band](methods/likely-band.md). An error is our figure over the measured one, less 1. *Inside* is the share of
points that lie within the band, and *half-width* is half of the band's width, as a share of our figure.

The points of each set were dealt alternately into two halves. The first half was used to choose the sizes of the
band's spreads. So the table counts only the second half, except in its last column. The form of each spread, such as
the range of Re′ that counts as transition, was chosen with all the points in view.

{table(header, coverage)}

- Stanton and Pannell (1914) measured water, air and oil in smooth pipes, and Huebscher (1947) air in round, square and
  8:1 ducts. Both sets come from Andrew Trettel's sheardata. The Oregon and Princeton pipes are those of McKeon and
  others (2004), from the fluids package and from Philip Sargent's h2-in-pipes.
- Nikuradse (1933) glued sand in his pipes. Between smooth and fully rough flow, sand gives less friction than the
  commercial roughness that Colebrook's equation is for. His points are only reported, and set no spread.
- The xanthan loop is 18 muds in three pipes and four annuli, from the repository Pressure-Drop-Prediction of
  abhiupes01. We inferred its density, its smooth walls, the distance between its taps and the bores of two annuli.
  Each mud is calibrated by `loop-fit` on the first half of its pipe points. Its constants came from its own laminar
  pipe points, so agreement there proves little. Without calibration the band misses its turbulent points, as it will
  for any polymer that reduces drag.

To test extrapolation, each of the 385 mud rheograms of the Open Source Drilling Community was fitted twice: once
without its lowest rates and once without its highest, leaving out a factor of 6 in shear rate. In the curves that were
not used to choose a spread, {muds["points"]} points lay over a factor of 2 beyond the rates fitted. Of those,
{muds["inside_with_rivals"]:.0%} were inside the band of a fitted fluid, which uses its rival models, and
{muds["inside_alone"]:.0%} were inside that of a fluid whose constants are typed in.

The data are not ours to publish. `python -m validation.score` takes their folder, and keeps the totals for this page.

### Never compared with a measurement

We have no measured slurry loop, apart from the one point below, and no measured loss in a fitting, a valve or a
change of bore. Nor do we have data for a non-Newtonian fluid on a rough wall, a derated pump, a heated line, a
restart, or a network. Drag reduction was scaled up on only three points. Where the table below says *judgement*, the
spread is our own estimate.

### The spreads

A source is one cause of error, and its spread is how far it may lower or raise the friction. For a spread that is
*measured*, the fourth column gives the middle 95% of the errors in the first half of the points, and in brackets their
number. The spread is about that range, less what other sources already cover, and a little wider if the points are few.

{table(["source", "spread", "basis", "first half", "what it is"], spreads)}"""
