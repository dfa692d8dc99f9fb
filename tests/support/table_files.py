"""One small table, and ways to write and compare tables."""

from io import BytesIO

from openpyxl import Workbook

from crashdesk import formats

CLEAN = """id,name,predecessors,duration 1,cost 1,duration 2,cost 2
A,Dig,,9,1500,7,2100
B,Pour,A,4,900,,
C,Order steel,A,6,12000,3,12400
D,Frame,"B, C",5,300,4,450
"""
ROWS = [
    ["id", "name", "predecessors", "duration 1", "cost 1", "duration 2", "cost 2"],
    ["A", "Dig", "", 9, 1500, 7, 2100],
    ["B", "Pour", "A", 4, 900, "", ""],
    ["C", "Order steel", "A", 6, 12000, 3, 12400],
    ["D", "Frame", "B, C", 5, 300, 4, 450],
]


def read(text, **options):
    return formats.read_text(text, formats.ReadOptions(**options))


def modes(project):
    return {each.id: [(m.duration, m.cost) for m in each.modes] for each in project.activities}


def pairs(project):
    return " ".join(f"{link.predecessor}>{link.successor}" for link in project.links)


def workbook(merged=(), **sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
        for cells in merged:
            sheet.merge_cells(cells)
    stream = BytesIO()
    book.save(stream)
    return stream.getvalue()
