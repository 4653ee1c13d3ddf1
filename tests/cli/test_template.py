import json

import pytest
from openpyxl import load_workbook

from tests.cli.running import invoke, names_in


@pytest.mark.parametrize("language", ["ru", "en"])
def test_example_calculates_to_the_published_risk(tmp_path, language):
    assert invoke("template", tmp_path, "--example", "--lang", language).exit_code == 0
    result = json.loads(invoke("calc", tmp_path / "example.xlsx", "--json").stdout)
    assert result["variants"]["none"]["R"] == pytest.approx(13.409, abs=5e-4)


def test_blank_template_may_be_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert invoke("template").exit_code == 0
    assert invoke("template", "--lang", "en").exit_code == 0
    assert "Elements" in load_workbook(tmp_path / "template.xlsx").sheetnames


def test_filled_workbook_is_never_replaced(source):
    before = source.read_bytes()
    for name in (source, source.with_suffix("")):
        result = invoke("template", name)
        assert result.exit_code == 2
        assert "не пустой шаблон" in result.stderr
    assert source.read_bytes() == before


def test_other_extension_is_refused(tmp_path):
    assert invoke("template", tmp_path / "a.csv").exit_code == 2
    assert names_in(tmp_path) == []
