import re
import runpy
from pathlib import Path

import pytest

import rheoduct

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_kinds_page_is_current():
    assert (ROOT / "docs/kinds.md").read_text() == runpy.run_path(ROOT / "docs/make_kinds.py")["page"](), (
        "run make docs"
    )


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text()], ids=lambda page: page.name
)
def test_python_in_the_docs_runs(page, service, monkeypatch):
    monkeypatch.setenv("RHEODUCT_URL", service.url)
    monkeypatch.chdir(ROOT)
    exec("\n".join(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)), {})


def test_the_stability_page_names_exactly_the_public_library():
    table = (ROOT / "docs/stability.md").read_text().split("The library's names are:")[1]
    assert sorted(re.findall(r"`(\w+)`", table)) == sorted(rheoduct.__all__)
    assert all(hasattr(rheoduct, name) for name in rheoduct.__all__)
