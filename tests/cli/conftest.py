import pytest

from tests.cli.running import workbook


@pytest.fixture
def source(tmp_path):
    return workbook(tmp_path / "станок.xlsx")
