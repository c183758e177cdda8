"""The notebooks that users download are the worksheets' texts, with outputs."""

from pathlib import Path

import pytest

TEXTS = sorted((Path(__file__).parents[2] / "examples").glob("*.md"))


@pytest.mark.parametrize("text", TEXTS, ids=lambda path: path.stem)
def test_each_notebook_is_up_to_date(text):
    jupytext = pytest.importorskip("jupytext")
    wanted, found = (jupytext.read(path).cells for path in (text, text.with_suffix(".ipynb")))
    assert [cell.source for cell in found] == [cell.source for cell in wanted]
    assert any(cell.get("outputs") for cell in found)
