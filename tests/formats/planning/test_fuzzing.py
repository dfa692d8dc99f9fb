"""Whatever is done to a file, reading it gives a usable project or a clear error."""

import re
from random import Random

import pytest

from crashdesk.formats import mspdi, native, xer
from crashdesk.formats.import_report import compare
from crashdesk.model import CrashdeskError
from crashdesk.schedule import Schedule
from tests.support.exports import random_schedule
from tests.support.planning_files import random_xer

ODD_VALUES = (
    *(b"", b" ", b"0", b"1", b"2", b"-1", b"19", b"8", b"1e9", b"1e999999999", b"NaN", b"sNaN"),
    *(b"Infinity", b"9" * 5000, b"0.0001", b"\xff\xfe", b"\0", "²".encode(), b"((", b"24:00"),
    *(b"0001-01-01 00:00", b"1900-01-01T00:00:00", b"2999-12-31 23:59", b"9999-12-31T00:00:00"),
    *(b"2027-02-30 08:00", b"PT-416H0M0S", b"PT99999999H", b"P", b"#A1", b"TK_Complete"),
)
VALUES = {xer: rb"(?<=\t)[^\t\r]*|(?<=\|)[\d:]+", mspdi: rb"(?<=>)[^<\n]+(?=</)"}


def damaged(data, reader, random):
    for _ in range(random.randint(1, 4)):
        spans = [match.span() for match in re.finditer(VALUES[reader], data)] or [(0, 0)]
        (start, end), other, chance = random.choice(spans), random.choice(spans), random.random()
        if chance < 0.6:
            data = data[:start] + random.choice(ODD_VALUES) + data[end:]
        elif chance < 0.8:
            data = data[:start] + data[slice(*other)] + data[end:]
        elif chance < 0.97:
            lines = data.split(b"\n")
            line = random.randrange(len(lines))
            lines[line : line + 1] = lines[line : line + 1] * random.choice((0, 2))
            data = b"\n".join(lines)
        else:
            data = data[:start]
    return data


def is_read(data, reader):
    try:
        project = reader.read(data, "damaged")
    except CrashdeskError as error:
        assert str(error).endswith(".")
        return False
    schedule = Schedule.baseline(project)
    assert len(schedule.activities) == len(project.activities)
    assert compare(project).text()
    assert native.loads(native.dumps(project)) == project
    assert reader is mspdi or xer.write(schedule) == data
    return True


def sample(reader, seed):
    return random_xer(seed) if reader is xer else mspdi.write(random_schedule(seed, "xer"))


@pytest.mark.parametrize("reader", [xer, mspdi])
def test_damaged_files(reader):
    samples = [sample(reader, seed) for seed in range(6)]
    outcomes = {is_read(damaged(samples[k % 6], reader, Random(k)), reader) for k in range(90)}
    assert outcomes == {True, False}
