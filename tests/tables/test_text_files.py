"""Each file is the same few readings, saved another way."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fleetdash.errors import InputError
from tests.support import notes, read, rows

CLEAN = [("007", "wear", 100, 0.5), ("007", "wear", 1200.5, 1.25), ("B-2", "wear", 100, 0.75)]
PLAIN = "aircraft,hours,wear\n007,100,0.5\n007,1200.5,1.25\nB-2,100,0.75\n"
SAME = {
    "clean": PLAIN,
    "byte-order mark": PLAIN.encode("utf-8-sig"),
    "utf-16": PLAIN.encode("utf-16"),
    "utf-16 unmarked": PLAIN.encode("utf-16-le"),
    "old Mac line ends": PLAIN.replace("\n", "\r"),
    "bars": PLAIN.replace(",", " | "),
    "declared separator": "sep=;\r\n" + PLAIN.replace(",", ";"),
    "spaces": PLAIN.replace(",", " "),
    "spaces and decimal commas": PLAIN.replace(",", " ").replace(".", ","),
    "aligned": "Tail No.   Flight hours   wear\n007        100   0.5\n007     1200.5   1.25\n  B-2   100   0.75  ",
    "pasted": "Tail No.\tTSN (h)\twear (mm)\n007\t100:00\t0,5\n007\t1 200:30\t1,25\nB-2\t100:00\t0,75",
    "quoted": '"A/C","FH","wear"\n"007","100","0,5"\n"007","1.200,5","1,25"\n"B-2","100","0,75"',
    "titles": "Wear log, March\nAircraft:,Mi-8\n\n" + PLAIN + ",,\nTotal,1400.5,2.5\nChecked by the shift lead",
    "units row": "aircraft,hours,wear\n,h,mm\n" + PLAIN.partition("\n")[2],
    "group row": "Identity,,Measured\n" + PLAIN,
    "header on each page": PLAIN.replace("B-2", "aircraft,hours,wear\nB-2"),
    "merged ids": "aircraft,hours,wear\n007,100,0.5\n,1200.5,1.25\nB-2,100,0.75",
    "extra columns, any order": "No.,Date,wear,Remark,hours,Registration,Seen by\n"
    '1,01.02.2024,0.75,"worn, a little",100,B-2,X\n2,02.02.2024,1.25,,1200.5,007,Y\n3,03.02.2024,0.5,average,100,007,Z',
    "remark of two lines": 'aircraft,hours,wear,note\n007,100,0.5,"a\nb"\n007,1200.5,1.25,\nB-2,100,0.75,5" bolt',
    "units in cells": "aircraft,hours,wear\n007,100 h,0.5mm\n007,1200.5 h,1.25 mm\nB-2,100,0.75 mm",
    "Russian": "Бортовой номер;Налёт, ч;wear\n007;100;0,5\n007;1200,5;1,25\nB-2;100;0,75".encode("cp1251"),
    "Ukrainian": "Борт;Напрацювання, год;Параметр;Значення\n007;100;wear;0,5\n007;1200,5;wear;1,25\nB-2;100;wear;0,75",
    "a column per aircraft": "hours,parameter,007,B-2\n100,wear,0.5,0.75\n1200.5,wear,1.25,",
    "under a merged heading": "hours,parameter,Aircraft,\n,,007,B-2\n100,wear,0.5,0.75\n1200.5,wear,1.25,",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_an_ordinary_file_reads_as_the_clean_one(content):
    assert rows(read(content)) == CLEAN


@pytest.mark.parametrize(("name", "encoding"), [("Люфт", "cp1251"), ("Знос шліців", "cp1251"), ("Jeu été", "cp1252")])
def test_the_code_page_is_inferred_and_reported(name, encoding):
    data = read(PLAIN.replace("wear", name).encode(encoding))
    assert data.readings.parameter_names == (name,)
    assert encoding in notes(data)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("aircraft,hours,wear\n", "no rows"),
        (b"%PDF-1.7 and so on", "not a table"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("<html><table><tr><td>1", "not a table"),
        ("Борт,hours,wear\nA,1,2\n".encode() + b"\xeb,2,3", "Row 3 holds the byte 0xEB"),
        ('aircraft,hours,wear\nA,1,1\n"A,2,2\nA,3,3', "Row 3 opens a quotation mark"),
        ('aircraft,hours,wear,note\nA,1,1,"see\nA,2,12,\nA,3,3,next"', "Row 2 opens a quotation mark"),
        ("aircraft,hours,wear\nA,100,1,5\nA,200,2,5", "Row 2 has more cells than the header"),
        ("aircraft,remark,wear\nA,fine,1", "No column holds running time"),
        ("aircraft,hours,remark\nA,1,fine", "No column holds readings"),
    ],
)
def test_a_wrong_file_is_told_why(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


CELLS = [
    "aircraft",
    "hours",
    "value",
    "parameter",
    "unit",
    "max",
    "A",
    "1",
    "1,000",
    "-2.5",
    "",
    " ",
    '"',
    "mm",
    "1:30",
]


@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=6), st.sampled_from(",;\t "), st.booleans())
def test_any_jumble_is_read_or_refused_and_never_crashes(table, separator, with_header):
    header = [["aircraft", "hours", "wear"]] * with_header
    try:
        data = read("\n".join(separator.join(row) for row in header + table))
    except InputError as error:
        assert str(error).startswith("readings.csv: ")
    else:
        assert all(time >= 0 for _, _, time, _ in rows(data))
