import io

import pytest
from openpyxl import Workbook

from allocation.errors import InputError
from allocation.formats import read


@pytest.mark.slow
def test_a_reader_that_cannot_load_does_not_blame_the_workbook(tmp_path, monkeypatch):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('DLL load failed')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    Workbook().save(file := io.BytesIO())
    with pytest.raises(InputError, match="python-calamine cannot be loaded"):
        read(file.getvalue())
