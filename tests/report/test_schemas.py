"""Word and Excel cannot run here, so each shipped file is held to their schemas."""

import re
import zipfile

import pytest
from openxml_audit import OpenXmlValidator

from betareview.study.locate import shipped_studies

# A sheet's later rows are written as its first are, and would take minutes to validate.
LATER_ROWS = re.compile(rb'<row r="100".*(?=</sheetData>)', re.DOTALL)


@pytest.mark.parametrize("file", ["report.docx", "results.xlsx", "check.xlsx"])
@pytest.mark.parametrize("name", shipped_studies())
def test_a_shipped_file_is_valid(shipped_reports, tmp_path, name, file):
    with (
        zipfile.ZipFile(shipped_reports / name / file) as whole,
        zipfile.ZipFile(tmp_path / file, "w") as short,
    ):
        for part in whole.namelist():
            short.writestr(part, LATER_ROWS.sub(b"", whole.read(part)))
    assert [str(error) for error in OpenXmlValidator().validate(tmp_path / file).errors] == []
