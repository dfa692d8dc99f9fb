"""However a table was saved or typed, it gives the project that the clean one gives."""

import pytest

from crashdesk import formats
from crashdesk.formats import Doubt
from crashdesk.model import CrashdeskError
from tests.support.table_files import CLEAN, ROWS, modes, pairs, read, workbook

HEADER, BODY = CLEAN.split("\n", 1)


def joined(separator, rows=ROWS):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def with_costs(spell, separator=";"):
    rows = [
        [spell(c) if place in (4, 6) and c else c for place, c in enumerate(row)]
        for row in ROWS[1:]
    ]
    return joined(separator, [ROWS[0], *rows])


FORMS = {
    "semicolons": joined(";"),
    "tabs": joined("\t"),
    "markdown": "".join(
        f"| {line} |\n" for line in joined(" | ", [ROWS[0], ["---"] * 7, *ROWS[1:]]).splitlines()
    ),
    "aligned": "".join("".join(f"{cell:<14}" for cell in row) + "\n" for row in ROWS),
    "sep line": "sep=;\r\n" + joined(";"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "doubled line ends": CLEAN.replace("\n", "\r\r\n"),
    "spaces after commas": CLEAN.replace(",", ", ").replace("B,  C", "B, C"),
    "title": "Warehouse, phase 2; time and cost\n\n" + CLEAN,
    "stray quote above": '"Warehouse\n' + CLEAN,
    "blank rows": CLEAN.replace("\nB", "\n,,,,,,\n\nB"),
    "totals": CLEAN + "Total,,,24,14700,,\n",
    "terms beneath": CLEAN + "Total time (days),,,24\nPenalty per day,,,100\n",
    "named totals": CLEAN + ",TOTAL:,,,14700,,\n",
    "bare totals": CLEAN + ",,,24,14700,,\n",
    "footnote": CLEAN + "\nSource: our own estimate, March\n",
    "section heading": CLEAN.replace("\nB", "\nSubstructure,,,,,,\nB"),
    "header again": CLEAN.replace("\nC", f"\n{HEADER}\nC"),
    "short rows": CLEAN.replace("900,,", "900"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "padded with zeros": CLEAN.replace("900,,", "900,0,0"),
    "padded with dashes": CLEAN.replace("900,,", "900,-,n/a"),
    "indented table": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "row index": joined(
        ";", [[number - 1 if number else "", *row] for number, row in enumerate(ROWS)]
    ),
    "each line quoted": "".join(
        '"' + line.replace('"', '""') + '"\n' for line in CLEAN.splitlines()
    ),
    "shouted": HEADER.upper().replace(" ", "_") + "\n" + BODY,
    "synonyms": "Task ID,Description,Depends on,Mode 1 time (days),Option 1 Cost,D2,C2\n" + BODY,
    "german": "Nr.,Vorgangsname,Vorgänger,Dauer 1,Kosten 1,Dauer 2,Kosten 2\n" + BODY,
    "russian": "Код,Название,Предшественники,Длительность 1,Затраты 1,Срок 2,Затраты 2\n" + BODY,
    "chinese": "编号,工作名称,紧前工作,工期1,成本1,工期2,成本2\n" + BODY,
    "repeated pairs": "id,name,predecessors,Duration,Cost,Duration,Cost\n" + BODY,
    "two header rows": "ID,Name,After,Mode 1,,Mode 2,\n,,,Days,Cost,Days,Cost\n" + BODY,
    "row of units": HEADER + "\n,,,(days),($),(days),($)\n" + BODY,
    "line break in a header": CLEAN.replace("duration 1", '"duration\n1"'),
    "across the page": joined(";", zip(*ROWS, strict=True)),
    "dollars": with_costs(lambda cost: f"${cost:,}", "\t"),
    "euros": with_costs(lambda cost: f"{cost:,.2f} €".translate(str.maketrans(",.", ".,"))),
    "dotted thousands": with_costs(lambda cost: f"{cost:,}".replace(",", ".")),
    "spaced thousands": with_costs(lambda cost: f"{cost:,}".replace(",", "\xa0")),
    "quoted thousands": CLEAN.replace("1500", '"1,500"'),
    "spaces for a tab": joined("\t").replace("D\tFrame", "D   Frame"),
    "units in cells": CLEAN.replace(",9,", ",9 days?,").replace(",5,", ",1 wk,"),
    "names as predecessors": CLEAN.replace('"B, C"', "pour & Order Steel"),
    "glued": CLEAN.replace('"B, C"', "BC").replace("Dig,,", "Dig,none,"),
    "successors": "id,name,successors,duration 1,cost 1,duration 2,cost 2\n"
    "A,Dig,B C,9,1500,7,2100\n"
    "B,Pour,D,4,900\nC,Order steel,D,6,12000,3,12400\nD,Frame,,5,300,4,450",
    "a row a mode": "id,name,predecessors,mode,duration,cost\nA,Dig,,2,7,2100\nA,Dig,,1,9,1500\n"
    "B,Pour,A,1,4,900\nC,Order steel,A,1,6,12000\n,,,2,3,12400\nD,Frame,B C,1,5,300\nD,,,2,4,450",
    "repeated ids": "id,name,predecessors,duration,cost\nA,Dig,,9,1500\nA,Dig,,7,2100\n"
    "B,Pour,A,4,900\nC,Order steel,A,6,12000\nC,,,3,12400\nD,Frame,B C,5,300\n,,,4,450",
}


@pytest.fixture(scope="module")
def clean():
    project = read(CLEAN).project
    assert modes(project)["C"] == [(6, 12000), (3, 12400)]
    assert pairs(project) == "A>B A>C B>D C>D"
    return project.activities, project.links, project.clock


def parts(project):
    return project.activities, project.links, project.clock


@pytest.fixture
def opened(tmp_path):
    def open_bytes(data, **options):
        (tmp_path / "t.csv").write_bytes(data)
        return formats.read(tmp_path / "t.csv", formats.ReadOptions(**options))

    return open_bytes


@pytest.mark.parametrize("form", FORMS)
def test_forms(form, clean):
    assert parts(read(FORMS[form]).project) == clean


@pytest.mark.parametrize("form", ["totals", "footnote", "section heading", "padded with zeros"])
def test_nothing_is_dropped_in_silence(form):
    assert read(FORMS[form]).warnings
    assert not read(CLEAN).warnings


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[(each, ("Béton", "Größe")) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")],
        ("cp1252", ("Béton à l’étage", "Größe – 5 m²")),
        ("mac-roman", ("Excavación", "Instalación eléctrica")),
        ("cp850", ("Gerüst prüfen", "Béton coulé")),
        ("cp1250", ("Układanie płyt", "Montaż zbrojenia")),
        ("cp1254", ("Kazı işleri", "Beton dökümü ve çatı")),
        ("cp1251", ("Рытьё котлована под фундамент", "Заливка бетона")),
        ("gb18030", ("土方开挖与基础施工", "主体结构混凝土浇筑")),
        ("cp949", ("기초 터파기 공사", "콘크리트 타설")),
        ("cp1253", ("Εκσκαφή θεμελίων", "Σκυροδέτηση πλάκας")),
        ("cp1256", ("حفر الأساسات", "صب الخرسانة المسلحة")),
        ("cp932", ("基礎の掘削工事をする", "コンクリート打設")),
    ],
)
def test_encodings(encoding, names, opened):
    reading = opened(CLEAN.replace("Dig", names[0]).replace("Pour", names[1]).encode(encoding))
    assert tuple(each.name for each in reading.project.activities[:2]) == names
    assert bool(reading.warnings) != encoding.startswith("utf")


def test_one_stray_byte_spoils_only_itself(opened):
    reading = opened(CLEAN.replace("Dig", "Größe été").encode().replace(b"Pour", b"P\xe9"))
    assert reading.project.activities[0].name == "Größe été"
    assert reading.warnings


def test_the_encoding_can_be_set(opened):
    data = CLEAN.replace("Dig", "Střecha").encode("cp1250")
    assert opened(data, encoding="cp1250").project.activities[0].name == "Střecha"
    with pytest.raises(CrashdeskError, match="Line 2"):
        opened(data, encoding="utf-8")
    with pytest.raises(CrashdeskError, match="Usual ones"):
        opened(data, encoding="klingon")


def test_a_workbook_under_any_name_and_beside_other_sheets(opened, clean):
    reading = opened(workbook(Cover=[["Our project"]], Data=[["Title"], [], *ROWS]))
    assert parts(reading.project) == clean
    assert '"Cover"' in reading.warnings[0]


def test_rival_sheets_are_asked_about(opened):
    data = workbook(Plan=ROWS, Draft=ROWS[:3])
    with pytest.raises(Doubt, match="--sheet Plan") as raised:
        opened(data)
    assert raised.value.choices == ("Plan", "Draft")
    assert len(opened(data, sheet="draft").project.activities) == 2


def test_numbers_in_a_workbook_are_never_in_doubt(opened):
    rows = [["id", "after", "days", "cost"], [1.0, "", 1.125, 30.125], [2.0, 1.0, 1, "1.000,5"]]
    project = opened(workbook(Data=rows)).project
    assert {key: [(d, float(c)) for d, c in each] for key, each in modes(project).items()} == {
        "1": [(9, 30.13)],
        "2": [(8, 1000.5)],
    }
    assert pairs(project) == "1>2"


def test_merged_cells_belong_to_each_of_their_rows(opened):
    rows = [["id", "after", "Normal", "", "Crash", ""], ["", "", "Time", "Cost", "Time", "Cost"]]
    rows += [["A", "", 2, 5, 1, 9], ["B", "A", 1, 5], ["C", "", 1, 5]]
    data = workbook(["A1:A2", "B1:B2", "C1:D1", "E1:F1", "B4:B5"], Data=rows)
    assert pairs(opened(data).project) == "A>B A>C"
    assert modes(opened(data).project)["A"] == [(2, 5), (1, 9)]


def test_a_formula_without_its_result_is_named(opened):
    with pytest.raises(CrashdeskError, match=r'Row 2 .*"cost".*without its result'):
        opened(workbook(Data=[["id", "duration", "cost"], ["A", 2, "=B2*100"]]))
