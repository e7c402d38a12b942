import json
import re
import runpy
from decimal import Decimal
from pathlib import Path

import pytest

import rheoduct
from rheoduct_jobs.kinds.parts import papers
from validation import score

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SNIPPET = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)
TOKEN = re.compile(r"(-?\d+(?:\.\d*)?(?:e[-+]?\d+)?)|(\w+|\S)")


def tokens(text):
    return [Decimal(number) if number else word for number, word in TOKEN.findall(text)]


def same(shown, printed):
    if isinstance(shown, Decimal) and isinstance(printed, Decimal):
        # A little over half of the last digit, so that a figure on the edge may round either way.
        return abs(shown - printed) <= Decimal("0.6").scaleb(shown.as_tuple().exponent)
    return shown == printed


def agrees(shown, printed):
    """Whether `printed` is what the docs show: numbers to the digits shown, and anything in place of an ellipsis."""
    found, reached = tokens(printed), {0}
    for token in tokens(shown):
        if token == "…" and reached:
            reached = set(range(min(reached), len(found) + 1))
        else:
            reached = {at + 1 for at in reached if at < len(found) and same(token, found[at])}
    return len(found) in reached


def test_the_kinds_page_is_current():
    assert (ROOT / "docs/kinds.md").read_text() == runpy.run_path(ROOT / "docs/make_kinds.py")["page"](), (
        "run make docs"
    )


def test_the_band_was_scored_with_todays_spreads():
    assert json.loads(score.SCORES.read_text())["spreads"] == {
        label: pytest.approx(spread, abs=1e-4) for label, spread in score.spreads().items()
    }, "run python -m validation.score"


def test_the_kinds_cite_their_sources_as_the_references_page_does():
    listed = (ROOT / "docs/references.md").read_text().replace("*", "").splitlines()
    cited = [citation for name, citation in vars(papers).items() if name.isupper()]
    assert cited
    assert [citation for citation in cited if f"- {citation}." not in listed] == []


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_links_to_a_section_name_one_of_its_headings():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text())]
    assert links
    assert [(page.name, to, at) for page, to, at in links if at not in anchors(page.parent / (to or page.name))] == []


def test_output_is_compared_to_the_digits_shown():
    printed = "[200. 460.10124] -1.31e-05 laminar"
    right = ["[200. 460.1] -1.3e-05 laminar", "[200 …] … laminar"]
    wrong = ["[200. 460.2] …", "… 1.3e-05 laminar", "… turbulent", "[200. 460.1] -1.3e-05", ""]
    assert [shown for shown in right + wrong if agrees(shown, printed)] == right


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_python_in_the_docs_prints_what_they_show(page, service, monkeypatch, capsys):
    monkeypatch.setenv("RHEODUCT_URL", service.url)
    monkeypatch.chdir(ROOT)
    names = {}
    for code, shown in SNIPPET.findall(page.read_text()):
        exec(code, names)
        printed = capsys.readouterr().out
        assert agrees(shown, printed), f"The text block after the snippet must show this:\n{printed}"


def test_the_stability_page_names_exactly_the_public_library():
    table = (ROOT / "docs/stability.md").read_text().split("The library's names are:")[1]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(rheoduct.__all__)
    assert all(hasattr(rheoduct, name) for name in rheoduct.__all__)
