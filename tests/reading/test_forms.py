"""Each way of saving the same weighings gives the clean file's run."""

import datetime as dt
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from dryingbook.measurements.reading import list_columns, read_runs

# A sample with 10 g of dry matter, worked by hand.
MINUTES = [0, 30, 60, 90, 120, 180]
MASS = [50.0, 38.5, 30.25, 24.0, 20.0, 15.5]
MOISTURE = [4.0, 2.85, 2.025, 1.4, 1.0, 0.55]
RATIO = [1.0, 0.7125, 0.50625, 0.35, 0.25, 0.1375]
WET = [x / (1 + x) for x in MOISTURE]


def table(header, *columns, separator=","):
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header] * bool(header) + rows) + "\n"


def commas(values):
    return [str(x).replace(".", ",") for x in values]


def times(factor, values):
    return [factor * x for x in values]


def workbook(*rows, merge=(), formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merge:
        book.active.merge_cells(cells)
    for cell in book.active["A"] if formats else ():
        cell.number_format = formats
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def check(content, **options):
    content = content.encode() if isinstance(content, str) else content
    reading = read_runs(("file.dat", content), **options)
    assert len(reading) == 1, reading
    np.testing.assert_allclose(reading[0].time_s, times(60, MINUTES), atol=1e-6, err_msg=reading)
    np.testing.assert_allclose(reading[0].moisture_ratio, RATIO, rtol=1e-9, err_msg=reading)
    assert reading.warnings == ()
    return reading


CLEAN = table("Time (min),Moisture (kg/kg db)", MINUTES, MOISTURE)
BODY = table("", MINUTES, MOISTURE)
LAYOUTS = {
    "clean": CLEAN,
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "upper case": CLEAN.upper(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "single spaces": table("Drying time (min) Moisture (db)", MINUTES, MOISTURE, separator=" "),
    "spaces and decimal commas": table("# t_min X_db", MINUTES, commas(MOISTURE), separator="  "),
    "quoted decimal commas": table("t (min),Xdb", MINUTES, [f'"{x}"' for x in commas(MOISTURE)]),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "away from A1": ",,\n,,\n" + "".join(f",,{line}\n" for line in CLEAN.splitlines()),
    "empty column": CLEAN.replace(",", ",,"),
    "titles": "Drying time of pears\nOperator,Ann\nDate,2025-03-01\nSlices,12,Trays,2\n\n" + CLEAN,
    "title touching the header": "Pear trial 3,,\n" + CLEAN,
    "stray quotation mark": '"Pears, 6 inch tray\n' + CLEAN,
    "footer": CLEAN + "Mean,1.97\nSD,1.2\n\nChecked by Ann\n",
    "note inside": CLEAN.replace("\n90,", "\ndoor opened for 2 min\n90,"),
    "cells without numbers": CLEAN + "200,n.d.\n210,\n220,#DIV/0!\n230,-\n",
    "repeated header": CLEAN.replace("\n90,", "\nTime (min),Moisture (kg/kg db)\n90,"),
    "units in a second row": "Time,Moisture\nmin,kg/kg d.b.\n" + BODY,
    "units in brackets below": "t,X\n[min],[kg/kg]\n" + BODY,
    "units after a slash": "t/min,Xdb\n" + BODY,
    "units in the cells": table("Time,MC db", [f"{t} min" for t in MINUTES], MOISTURE),
    "mean ± SD": table("Time (min),MR (mean ± SD)", MINUTES, [f"{x} ± 0.02" for x in RATIO]),
    "SD column": table("Time (min),MR mean,MR SD", MINUTES, RATIO, times(0.02, RATIO)),
    "value first": table("MR,Time (min)", RATIO, MINUTES),
    "row numbers": table("No.,Time (min),MR", range(1, 7), MINUTES, RATIO),
    "pandas index": table(",Time (min),MR", range(6), MINUTES, RATIO),
    "summary row": table("No,Time (min),MR", range(6), MINUTES, RATIO) + "Mean,80,0.49\n",
    "remarks": table("t (min),MR,Notes", MINUTES, RATIO, ["start", "", "", "turned", "", ""]),
    "operators": table("t (min),MR,By", MINUTES, RATIO, ["Ann", "Bob"] * 3),
    "sample numbers": table("Sample,t (min),MR", range(1, 7), MINUTES, RATIO),
    "reversed": table("t (min),MR", MINUTES[::-1], RATIO[::-1]),
    "halves swapped": table("t (min),MR", np.roll(MINUTES, 3), np.roll(RATIO, 3)),
    "across the page": table("", ["Time (min)", "MR"], *zip(MINUTES, RATIO, strict=True)),
    "scientific": table("t (min),MR", MINUTES, [f"{x:.5E}" for x in RATIO]),
    "worked columns": table(
        "Time (min),Time (h),Mass (g),Water loss (g),MC (% wb),MC (db),MR,ln MR,Rate (g/min)",
        *(MINUTES, times(1 / 60, MINUTES), MASS, [50 - m for m in MASS], times(100, WET)),
        *(MOISTURE, RATIO, np.log(RATIO), ["", 0.38, 0.28, 0.21, 0.13, 0.08]),
    ),
    "predicted beside measured": table("t (min),MRexp,MRpred", MINUTES, RATIO, times(0.9, RATIO)),
    "thousands commas": table("t (s)\tMR", [f"{60 * t:,}" for t in MINUTES], RATIO, separator="\t"),
    "thousands points": table(
        "t (s);MR", [f"{60 * t:,}".replace(",", ".") for t in MINUTES], commas(RATIO), separator=";"
    ),
    "thousands spaces": table(
        "t (s),MR", [f"{60 * t:_}".replace("_", " ") for t in MINUTES], RATIO
    ),
    "per cent, wet": table("t (min),Moisture (% w.b.)", MINUTES, times(100, WET)),
    "per cent signs": table("t (min),MC wb", MINUTES, [f"{100 * x}%" for x in WET]),
    "per cent cells": table("t (min),Moisture (% wb)", MINUTES, WET),
    "per cent, dry": table("t (min),Moisture (g/100 g dry matter)", MINUTES, times(100, MOISTURE)),
    "ratio in per cent": table("t (min),Moisture ratio (%)", MINUTES, times(100, RATIO)),
    "dry mass in a note": table("Dry mass: 10 g\nt (min),Mass (g)", MINUTES, MASS),
    "dry mass in kg": table("Dry mass (kg),0.01\nt (min),Mass (g)", MINUTES, MASS),
    "dry mass below": table("t (min),Mass (g)", MINUTES, MASS) + "Oven-dry mass,10\n",
    "dry mass beside": table(
        "t (min),Mass (g),,Operator,Ann",
        *(MINUTES, MASS, [""] * 6, ["Dry mass (g)", "Slices", *[""] * 4], [10, 8, *[""] * 4]),
    ),
    "dry mass column": table("t (min),Mass (g),Dry mass (g)", MINUTES, MASS, [10, *[""] * 5]),
    "initial moisture noted": table("Initial moisture,80,% wb\nt (min),Mass (g)", MINUTES, MASS),
    "dry mass to the left": table(
        ",,t (min),Mass (g)",
        ["Dry mass (g)", "Slices", *[""] * 4],
        [10, 8, *[""] * 4],
        MINUTES,
        MASS,
    ),
    "dry mass under its name": table(
        "Fruit,Dry mass (g)\nPear,10\n\nt (min),Mass (g)", MINUTES, MASS
    ),
    "mass unit twice in the header": table("Dry mass,10\nt (min),Mass (g)\nmin,g", MINUTES, MASS),
    "mass unit in header and cells": table(
        "Dry mass,10\nt (min),Mass (g)", MINUTES, [f"{m} g" for m in MASS]
    ),
    "full-width digits": CLEAN.replace("2.85", "２．８５"),
    "each line in quotation marks": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "tabs that line up": CLEAN.replace(",", "\t").replace("\n0\t", "\n0\t\t"),
    "row names from R": table("t_min\tMR", range(1, 7), MINUTES, RATIO, separator="\t"),
    "odd rows then even": table(
        "t (min),MR", MINUTES[::2] + MINUTES[1::2], RATIO[::2] + RATIO[1::2]
    ),
    "stages of one sample": table(
        "t (min),MR,Condition", MINUTES, RATIO, ["wet"] * 3 + ["dry"] * 3
    ),
    "steps beside times": table(
        "Interval (min),t (min),MR", [0, 30, 30, 30, 30, 60], MINUTES, RATIO
    ),
    "humidity of the air": table("t (min),Xdb,Air humidity (g/kg)", MINUTES, MOISTURE, [12] * 6),
    "tare column": table(
        "Dry mass,10\nt (min),Tray (g),Tray + sample (g)", MINUTES, [7] * 6, [m + 7 for m in MASS]
    ),
    "gross and net": table(
        "Dry mass,10\nTare,7\nt (min),Tray + sample (g),Sample (g)",
        *(MINUTES, [m + 7 for m in MASS], MASS),
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    check(LAYOUTS[name])


START = dt.datetime(2025, 1, 31, 22, 30)
MOMENTS = [START + dt.timedelta(minutes=t) for t in MINUTES]
CLOCK = [f"{x:%H:%M}" for x in MOMENTS]
TIMES = {
    "hours": ("Time (h)", times(1 / 60, MINUTES)),
    "seconds": ("time_s", times(60, MINUTES)),
    "days": ("Days", times(1 / 1440, MINUTES)),
    "camel case": ("ElapsedMinutes", MINUTES),
    "h:mm": ("Time (h:mm)", ["0:00", "0:30", "1:00", "1:30", "2:00", "3:00"]),
    "h:mm:ss": ("Time", ["0", "00:30:00", "01:00:00", "01:30:00", "02:00:00", "03:00:00"]),
    "m:ss": ("Time (mm:ss)", [f"{t}:00" for t in MINUTES]),
    "typed units": ("Time", ["0 min", "30 min", "1 h", "1 h 30 min", "2 h", "3 h"]),
    "short units": ("Time", ["0m", "30m", "1h", "1h30m", "2h", "3h"]),
    "whole hours, am and pm": ("Time", ["11am", "11:30am", "12pm", "12:30pm", "1pm", "2pm"]),
    "serial date and clock": ("Date,Time", [f"{45688 + (x.day == 1)},{x:%H:%M}" for x in MOMENTS]),
    "initial": ("Time (min)", ["Initial", *MINUTES[1:]]),
    "over midnight": ("Time", CLOCK),
    "French clock": ("Heure", [x.replace(":", "h") for x in CLOCK]),
    "am and pm": ("Time", [f"{x:%I:%M %p}" for x in MOMENTS]),
    "12-hour dial": ("Time", [f"{x:%I:%M}" for x in MOMENTS]),
    "ISO": ("Timestamp", [x.isoformat() + "Z" for x in MOMENTS]),
    "day first": ("Date", [f"{x:%d/%m/%Y %H:%M}" for x in MOMENTS]),
    "month first": ("When", [f"{x:%m/%d/%y %I:%M:%S %p}" for x in MOMENTS]),
    "month names": ("When", [f"{x:%d-%b-%Y %H:%M}" for x in MOMENTS]),
    "date and clock": ("Date,Time", [f"{x:%d.%m.%Y,%H:%M}" for x in MOMENTS]),
    "date written once": ("Date,Time", [f"2025-01-31,{CLOCK[0]}", *(f",{x}" for x in CLOCK[1:])]),
    "day and clock": ("Day,Time", [f"{1 + (x.day == 1)},{x:%H:%M}" for x in MOMENTS]),
    "clock and elapsed": (
        "Clock,t (min)",
        [f"{c},{t}" for c, t in zip(CLOCK, MINUTES, strict=True)],
    ),
}


@pytest.mark.parametrize("name", TIMES)
def test_time(name):
    header, cells = TIMES[name]
    check(table(f"{header},MR", cells, RATIO))


@pytest.mark.parametrize("order", [[0, 2, 1, 3, 4, 5], [5, 4, 3, 2, 1, 0], [0, 1, 3, 2, 4, 5]])
def test_clock_rows_out_of_order_add_no_day(order):
    check(table("Time,MR", np.array(CLOCK)[order], np.array(RATIO)[order]))


def test_sun_drying_over_three_days_is_one_run():
    text = table("Time,MR", ["8:00", "12:00", "16:00"] * 2, RATIO)
    (run,) = read_runs(("sun.csv", text.encode()), time_unit="h")
    assert run.time.tolist() == [0, 4, 8, 24, 28, 32]


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Time (min);Mass (g);Air (°C)", "utf-8-sig"),
        ("Time (min);Mass (g);Air (°C)", "utf-16"),
        ("Time (min);Mass (g);Air (°C)", "utf-16-be"),
        ("Time (min);Mass (g);Air (°C)", "utf-32"),
        ("Durée (mn);Pesée (g);Température (°C)", "cp1252"),
        ("Durée (mn);Pesée (g);Température (°C)", "mac_roman"),
        ("Trocknungszeit [min];Probengewicht [g];Lufttemperatur [°C]", "cp850"),
        ("Tempo de secagem (min);Massa da amostra (g);Temperatura (ºC)", "latin-1"),
        ("Tiempo (minutos);Peso (gramos);Temperatura", "cp1252"),
        ("Süre (dk);Ağırlık (g);Sıcaklık (°C)", "cp1254"),
        ("Čas (min);Hmotnost (g);Teplota (°C)", "cp1250"),
        ("Время, мин;Масса, г;Температура, °С", "cp1251"),
        ("Waktu (menit);Berat (gram);Suhu", "ascii"),
        ("Thời gian (phút);Khối lượng (g);Nhiệt độ", "utf-8"),
        ("时间（分钟）;质量（克）;温度（℃）", "gbk"),
        ("時間(分);重量(g);温度(℃)", "shift_jis"),
        ("시간(분);무게(g);온도(℃)", "cp949"),
        ("Hooaeg (min);Kaal (g);Õhk (°C)", "utf-8"),
    ],
)
def test_language_and_encoding(header, encoding):
    text = table(header, MINUTES, commas(MASS), [60] * 6, separator=";")
    reading = check(text.encode(encoding), dry_mass=10)
    assert reading[0].temperature == 60
    assert header.split(";")[1] in str(reading)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (BODY, {"time_unit": "min", "basis": "db"}),
        (table("", MINUTES, RATIO), {"time_unit": "min"}),
        (table("", MINUTES, MASS), {"time_unit": "min", "dry_mass": 10}),
        (table("", RATIO, range(6), MINUTES), {"time": "C", "value": 1, "time_unit": "min"}),
        (
            "Title\nfoo,bar\n" + BODY,
            {"time": "foo", "value": "BAR", "time_unit": "min", "basis": "db"},
        ),
        (table("t (min),m (g)", MINUTES, MASS), {"initial_moisture": 4}),
        (table("t (min),m (g)", MINUTES, MASS), {"initial_moisture": "80 % w.b."}),
        (table("t (min),m (g)", MINUTES, [m + 7 for m in MASS]), {"tare": 7, "dry_mass": 10}),
        (table("Dry mass,12\nt (min),m (g)", MINUTES, MASS), {"dry_mass": 10}),
        (table("t (min),Moisture (%)", MINUTES, times(100, WET)), {"basis": "wb"}),
        (table("t (min),Xdb", MINUTES, [x + 0.2 for x in MOISTURE]), {"equilibrium_moisture": 0.2}),
        (
            table("t (min),Weight loss (%)", MINUTES, [100 - 2 * m for m in MASS]),
            {"initial_moisture": "0.8wb"},
        ),
        (table("Time (min),MR", [f"{t}:00" for t in MINUTES], RATIO), {"clock": "m:ss"}),
    ],
)
def test_options_settle_the_rest(text, options):
    check(text, **options)


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_workbook(engine):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream, engine=engine) as writer:
        pd.DataFrame({"Read me": ["Pears"]}).to_excel(writer, sheet_name="Notes", index=False)
        data = pd.DataFrame({"When": MOMENTS, "Xdb": MOISTURE})
        data.to_excel(writer, sheet_name="Data", startrow=3, startcol=2, index=False)
    assert "table in C4:D10" in str(check(stream.getvalue()))
    check(stream.getvalue(), sheet="data")
    check(stream.getvalue(), sheet=2)
    assert list_columns(("a", stream.getvalue())) == {"Data": ["When", "Xdb"]}


def test_old_excel():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    clock = xlwt.easyxf(num_format_str="h:mm")
    sheet.write(0, 0, "Time")
    sheet.write(0, 1, "MR")
    for row, (moment, ratio) in enumerate(zip(MOMENTS, RATIO, strict=True), 1):
        sheet.write(row, 0, moment.time(), clock)
        sheet.write(row, 1, ratio)
    book.save(stream)
    check(stream.getvalue())


@pytest.mark.parametrize(
    "cells", [[x.time() for x in MOMENTS], [x - START for x in MOMENTS], MOMENTS, CLOCK]
)
def test_time_cells(cells):
    check(workbook(["Time", "MR"], *zip(cells, RATIO, strict=True)))


@pytest.mark.parametrize("style", ["h:mm", "[h]:mm"])
def test_time_cells_of_more_than_a_day(style):
    days = [0, 0.5, 1, 1.25, 2, 3]
    content = workbook(["Time", "MR"], *zip(days, RATIO, strict=True), formats=style)
    assert read_runs(("a.xlsx", content), time_unit="d")[0].time.tolist() == days


def test_numbers_typed_as_text_among_real_ones():
    cells = [4.0, "2,85", " 2.025 ", 1.4, "1", 0.55]
    check(workbook(["t (min)", "Xdb"], *zip(MINUTES, cells, strict=True)))


def test_text_pasted_into_one_column_of_a_workbook():
    check(workbook(*([line] for line in CLEAN.splitlines())))


def test_merged_headers_with_replicates_mean_and_sd():
    rows = [
        [t, m, 2 * m + t / 100, 1.5 * m, 3.0, m - t / 100, m - t / 50, m, 0.2]
        for t, m in zip(MINUTES, MASS, strict=True)
    ]
    content = workbook(
        ["Pear drying, 6 mm slices"],
        ["Time (min)", "Mass (g)"],
        [None, "50 °C", None, None, None, "60 °C"],
        [None, *["R1", "R2", "Mean", "SD"] * 2],
        ["Dry mass (g)", 10, 20, None, None, 8, 9],
        *rows,
        merge=["A2:A4", "B2:I2", "B3:E3", "F3:I3"],
    )
    reading = read_runs(("a.xlsx", content))
    assert [run.temperature for run in reading] == [50, 50, 60, 60]
    assert [run.initial_moisture for run in reading] == pytest.approx([4, 4, 42 / 8, 41 / 9])
    assert {run.thickness for run in reading} == {0.006}
    np.testing.assert_allclose(reading[0].moisture_ratio, RATIO)
