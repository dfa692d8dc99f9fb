"""Past the limits comes a quick refusal, in a process whose memory and time are capped."""

import subprocess
import sys
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from crashdesk.model import limits
from tests.support.table_files import ROWS, workbook

pytest.importorskip("resource")

CAPPED = """
import resource, sys
from crashdesk import CrashdeskError, load
import openpyxl
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
for path in sys.argv[1:]:
    try:
        print("opened", len(load(path).activities))
    except CrashdeskError as error:
        print(" ".join(str(error).split()))
"""


def workbook_with(old, new, claimed_size=None):
    stream = BytesIO()
    with ZipFile(BytesIO(workbook(Data=ROWS))) as whole, ZipFile(stream, "w", ZIP_DEFLATED) as copy:
        for name in whole.namelist():
            copy.writestr(name, whole.read(name).replace(old, new))
        if claimed_size:
            copy.infolist()[0].file_size = claimed_size
    return stream.getvalue()


def lines(header, row, count):
    return "\n".join([header, *(row.format(n, n + 1) for n in range(count))]).encode()


def test_each_limit_refuses(tmp_path):
    far_cells = b"".join(b'<row r="%d"><c r="HAA%d"/></row>' % (n, n) for n in range(9, 2000))
    fan = lines("id,from,to,days", "a{0},1,2,1\nb{0},2,3,1", 1100)
    cases = {
        "200 MB": b"",
        "400 MB": workbook_with(b"", b"", limits.MAX_UNPACKED_BYTES),
        "cells": workbook_with(b"</sheetData>", far_cells + b"</sheetData>"),
        "rows": b"id,duration\n" + b"A,1\n" * (limits.MAX_TABLE_ROWS + 1),
        "columns": b"id,duration" + b"," * 10**6,
        "nested too deep": b'{"a":' * 100_000,
        "values": b'{"a":[' + b"[]," * limits.MAX_FILE_VALUES,
        "100 deep": lines("id,outline level,duration", "{0},{1},1", 200),
        "modes": lines("id,duration,min duration", "{0},5000,1", 2500),
        "links": fan,
        "characters": b"id,duration\nA," + b"1" * 10**6,
    }
    paths = [tmp_path / f"{number}.csv" for number in range(len(cases))]
    for path, data in zip(paths, cases.values(), strict=True):
        path.write_bytes(data)
    with paths[0].open("wb") as sparse:
        sparse.truncate(limits.MAX_FILE_BYTES + 1)
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    for expected, message in zip(cases, run.stdout.splitlines(), strict=True):
        assert expected in message
