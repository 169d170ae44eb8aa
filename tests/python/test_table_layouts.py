"""One day of prices or of a fridge, laid out and packed in many ways."""

import gzip
import io
import json
import zipfile
from datetime import datetime, time, timedelta

import pytest
import xlsxwriter
from conftest import ROOT, summary, thermofleet
from raw import Raw

FIRST = datetime(2023, 7, 15)
TIMES = [FIRST + timedelta(hours=hour) for hour in range(48)]
PRICES = [30.5 + hour for hour in range(48)]
PRICE = "price (EUR/MWh)"


def table(header, row, times=TIMES):
    def line(at):
        hour = (at - FIRST) // timedelta(hours=1)
        end = at + timedelta(hours=1)
        return row.format(
            west=at + timedelta(hours=5),
            t=at,
            end=end,
            he=at.hour + 1,
            p=PRICES[hour],
            days=45122 + hour / 24,
        )

    return "\n".join([*header.splitlines(), *map(line, times)]) + "\n"


CLEAN = table(f"time,{PRICE}", "{t},{p}")


@pytest.fixture
def prices(run, tmp_path):
    def prices(content, *flags, name="p.csv", fails=False):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        results = run(
            f"--input=prices={name}", "--set=deviceCount=5", "--set=timeStep=1h", *flags, fails=fails
        )
        if fails:
            return results
        assert results["time"][0] == 195 * 86_400
        warnings = summary(tmp_path)["warnings"]
        return list((1000 * results["price"][:-1]).round(9)), [text for text in warnings if name in text]

    return prices


def across(header):
    days = (f"{TIMES[at]:%F}," + ",".join(map(str, PRICES[at : at + 24])) for at in (0, 24))
    return "\n".join(["Prices in EUR/MWh", "Date," + ",".join(header), *days])


@pytest.mark.parametrize(
    "content",
    [
        table(f"Datum von;Datum bis;{PRICE}", "{t:%d.%m.%Y %H:%M};{end:%d.%m.%Y %H:%M};{p}").replace(
            ".5\n", ",5\n"
        ),
        table(f"Date;Start;End;{PRICE}", "{t:%b %d, %Y};{t:%I:%M %p};{end:%I:%M %p};{p}"),
        table(f"valid_to,valid_from,{PRICE}", "{end:%FT%T},{t:%FT%T},{p}"),
        table(f"a,b,{PRICE}", "{end},{t},{p}"),
        table(f"date,period,{PRICE}", "{t:%Y%m%d},{t:%H:%M}-{end:%H:%M},{p}"),
        table(f"time,{PRICE}", "{t:%F %H:%M}-{end:%H:%M},{p}"),
        table(f"Date (HE),{PRICE}", "{t:%m/%d/%Y} {he:02},{p}"),
        table(f"Data,Godzina,{PRICE}", "{t:%Y%m%d},{he},{p}"),
        table(f"date,time,{PRICE}", "{t:%F},{t:%H%M},{p}"),
        table(f"year,doy,hour,{PRICE}", "{t:%Y,%j,%H},{p}"),
        table(f"time,{PRICE}", "{t:%FT%H},{p}"),
        table(f"time,{PRICE}", "{t:%y/%m/%d %H:%M},{p}"),
        table(f"time,{PRICE}", "{t:%a %b %d %T %Y},{p}"),
        table(f"time,{PRICE}", "{days:.5f},{p}"),
        table(f"time,local time,{PRICE}", "{west},{t},{p}"),
        table("time,geoid,value,unit", "{t},3,{p},EUR/MWh"),
        table("time,price", "{t},{p} €/MWh"),
        table("# 1. time. Local\n# 2. DA. Day-ahead price (EUR/MWh)\n# time;volume;DA", "{t};7;{p}"),
        table(f"Averaging: End of Period\ntime,{PRICE}", "{end},{p}"),
        table(f"name,volume,{PRICE},load\nlevel,0,20,0", "{t},7,{p},3"),
        table(
            '"H","Date","Hour Ending","LMP ($/MWh)","Loss"\n"H","Date","HE","Number","Number"',
            '"D","{t:%m/%d/%Y}","{he:02}",{p},1',
        )
        + '"T","48 lines"',
        table(f"time,tariff zone,{PRICE}", "{t},{t:%p},{p}"),
        table(f"time,{PRICE}", "{t},{p}", TIMES[:30]) + table(f"time,{PRICE}", "{t},{p}", TIMES[30:]),
        across(f"Hour {hour}" for hour in range(1, 25)),
        across(f"{hour}:00" for hour in range(24)),
        gzip.compress(CLEAN.encode("utf-16"), mtime=0),
    ],
    ids=range(26),
)
def test_a_layout_reads_as_the_clean_one(prices, content):
    assert prices(content) == (PRICES, [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (table(f"time,{PRICE}", "{t},{p}", TIMES[20:] + TIMES[:25]), "sorted"),
        (table(f"time,{PRICE}", "{end},{p}"), "--stamps prices=start"),
        (table(f"Interval,GMTIntervalEnd,{PRICE}", "{end},{west},{p}"), "GMTIntervalEnd"),
    ],
)
def test_a_guess_that_could_be_wrong_comes_with_a_warning(prices, content, words):
    values, warnings = prices(content)
    assert values == PRICES and words in warnings[0]


def test_a_spike_is_kept_and_a_mark_is_not_unless_the_user_says_otherwise(prices):
    spiked = CLEAN.replace("31.5", "9999").replace("33.5", "-999")
    assert prices(spiked)[0][:4] == [30.5, 9999, 32.5, 32.5]
    assert prices(spiked, "--missing=9999")[0][:4] == [30.5, 30.5, 32.5, -999]
    assert prices(spiked, "--missing=none") == ([30.5, 9999, 32.5, -999, *PRICES[4:]], [])


def test_every_option_has_a_study_key(run, tmp_path):
    rows = table("a|b|zone|first|second", "{t}|{end:%d/%m/%Y %H:%M}|north|1|{p}").replace(".5", ",5")
    (tmp_path / "p.csv").write_text(rows.replace("31,5", "7") + rows.replace("north", "south"))
    options = {"file": "p.csv", "column": "second", "unit": "/MWh", "scale": 2, "offset": 1, "missing": 7}
    options |= {
        "hold": True,
        "delimiter": "bar",
        "decimal": "comma",
        "dates": "day-first",
        "time_column": "b",
    }
    options |= {"stamps": "end", "timezone": "UTC", "where": {"zone": "north"}}
    study = {"version": 1, "timezone": "UTC+2", "set": {"timeStep": "1h"}, "inputs": {"prices": options}}
    (tmp_path / "s.json").write_text(f"```json\n{json.dumps(study)}\n```")
    results = run("s.json", "--duration=2h", "--set=deviceCount=5")
    assert results["time"][0] == 195 * 86_400 + 7200
    assert results["price"] == pytest.approx([1.061, 1.061, 1.065])
    assert "zone" in (tmp_path / "results/report.html").read_text().split('"inputs":[["prices"')[1][:300]


def test_series_that_take_turns_or_have_no_label_are_not_merged(prices):
    turns = [f"{at},{'ab'[index % 2]},{index}" for index, at in enumerate(TIMES)]
    assert "--where sensor=a" in prices("\n".join([f"time,sensor,{PRICE}", *turns]), fails=True)
    assert "same time" in prices(CLEAN + CLEAN.replace(".5", ".7"), fails=True)


def test_measurements_are_not_taken_for_times(prices):
    assert "up and down" in prices(
        "".join(f"row,{7**row % 101},0.{row}\n" for row in range(1, 20)), fails=True
    )


def test_the_day_of_the_year_may_stand_between_year_and_month(prices):
    assert prices(table("", "{t:%Y %j %m %d %H} {p}"), "--input=prices=p.csv:6", "--input-unit=/MWh") == (
        PRICES,
        [],
    )


def test_hours_across_without_dates_are_refused(prices):
    rows = [["", *range(1, 25)], ["north", *PRICES[:24]], ["south", *PRICES[24:]]]
    assert "no column has a date" in prices("\n".join(";".join(map(str, row)) for row in rows), fails=True)


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets, **options):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy hh:mm", **options}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index + 2, 1, row)
    return buffer.getvalue()


def test_the_table_is_found_in_a_workbook_or_an_archive(prices):
    rows = [("time", PRICE), *zip(TIMES, PRICES, strict=True)]
    parted = [("date", "time", PRICE), *((at.date(), time(at.hour), price) for at, price in rows[1:])]
    days = {
        f"{TIMES[at]:%Y%m%d}.csv": table(f"time,{PRICE}", "{t},{p}", TIMES[at : at + 24]) for at in (24, 0)
    }
    for name, content in [
        ("p.xlsx", workbook({"Notes": [["Made up"]], "Data": rows})),
        ("p.xlsx", workbook({"Data": parted}, date_1904=True)),
        ("p.zip", zipped({"readme.txt": "Made up", "note.pdf": "%PDF", "data/p.csv": CLEAN})),
        ("p.zip", zipped({"p.xlsx": workbook({"Data": rows})})),
        ("p.zip", zipped(days)),
    ]:
        assert prices(content, name=name) == (PRICES, [])
    both = workbook({"North": [rows[0], *((at, 99) for at in TIMES)], "South": rows})
    assert all(word in prices(both, name="p.xlsx", fails=True) for word in ("North", "South", "--sheet"))
    assert prices(both, "--sheet=South", name="p.xlsx")[0] == PRICES


def test_a_damaged_or_oversized_archive_is_refused(prices):
    assert "limit of 256 MiB" in prices(gzip.compress(bytes(1 << 20)) * 3000, name="p.gz", fails=True)
    declared = bytearray(zipped({"p.csv": CLEAN}))
    size = declared.index(b"PK\x01\x02") + 24
    declared[size : size + 4] = (300 << 20).to_bytes(4, "little")
    assert "limit of 256 MiB" in prices(bytes(declared), name="p.zip", fails=True)
    for content in (gzip.compress(CLEAN.encode()), zipped({"p.csv": CLEAN})):
        assert "cannot be unpacked" in prices(content[:-30], fails=True)


@pytest.mark.parametrize(
    "content",
    [
        (ROOT / "tests/fixtures/signals/nyiso-zones.csv").read_text(),
        (ROOT / "tests/fixtures/signals/nord-pool.csv").read_text(),
        "time,price\n01/02/2023 00:00,1\n01/02/2023 01:00,2\n",
        "time\tprice\n0\t1,234\n60\t2,345\n",
        "time,price\n0,1\n60,closed\n120,2\n",
    ],
    ids=range(5),
)
def test_an_fmu_names_no_flags(fmus, tmp_path, content):
    (tmp_path / "p.csv").write_text(content)
    fmu = Raw(fmus / "fmi2/Controller.fmu")
    message = fmu.refusal(fmu.set("prices", str(tmp_path / "p.csv")))
    assert "p.csv" in message and " --" not in message and "FILE:" not in message


def test_a_meters_reading_may_be_reset_and_a_coarse_one_is_refused(tmp_path):
    def write(step):
        used = [
            sum(2 for past in range(minute // 300 * 300, minute) if past % 50 < 15) for minute in range(1500)
        ]
        rows = (f"{FIRST + timedelta(minutes=minute)},{used[minute]}\n" for minute in range(0, 1500, step))
        (tmp_path / "t.csv").write_text("time,total (Wh)\n" + "".join(rows))

    write(1)
    assert "runs at 120 W for 15.0 min" in thermofleet("fit", "t.csv", cwd=tmp_path)
    write(15)
    assert "too coarse" in thermofleet("fit", "t.csv", "--energy=cumulative", cwd=tmp_path, fails=True)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--weather", ROOT / "tests/fixtures/signals/winter.epw"], ["--start", "--fleet"]),
        (["--fleet=heat-pumps", "--duration=1h"], ["ambientTemperature"]),
    ],
)
def test_a_fleet_that_never_runs_points_to_the_flags(run, tmp_path, flags, words):
    assert not run(*flags, "--set=deviceCount=20")["power"].any()
    (warning,) = summary(tmp_path)["warnings"]
    assert all(word in warning for word in ["no device ever ran", *words])
