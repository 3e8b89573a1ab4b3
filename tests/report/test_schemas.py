"""Word and Excel cannot run here, so each shipped file is held to their schemas."""

import pytest
from openxml_audit import OpenXmlValidator

from betareview.study.locate import shipped_studies


@pytest.mark.parametrize("file", ["report.docx", "results.xlsx", "check.xlsx"])
@pytest.mark.parametrize("name", shipped_studies())
def test_a_shipped_file_is_valid(shipped_reports, name, file):
    found = OpenXmlValidator().validate(shipped_reports / name / file)
    assert [str(error) for error in found.errors] == []
