"""SYNOP from a table with the columns of the standard layer `surface`."""
import pytest
from osgeo import gdal

from support.layers import SAMPLES, pick, rows
from support.written import descriptors, headers, values

START = "station_id,time,latitude,longitude"
DE_BILT = "0-20000-0-06260,2024-03-10T12:00:00Z,52.1,5.18"
EVERY = {"station_name": "De Bilt", "elevation": 2, "air_temperature": 283.15, "dewpoint_temperature": 280.1,
         "relative_humidity": 80, "station_pressure": 101320, "sea_level_pressure": 101400, "wind_direction": 270,
         "wind_speed": 3.5, "wind_gust_10min": 7.1, "wind_gust": 9.9, "wind_gust_minutes": 180, "precipitation_1h": 0.1,
         "precipitation_3h": 0.3, "precipitation_6h": 0.6, "precipitation_12h": 1.2, "precipitation_24h": 2.4,
         "max_temperature_12h": 285, "max_temperature_24h": 286, "min_temperature_12h": 279, "min_temperature_24h": 278,
         "visibility": 12000, "cloud_cover": 75, "cloud_base_height": 600, "present_weather": 61, "snow_depth": 0.05}
CLEAN = ["station_id,station_name,time,latitude,longitude,air_temperature,station_pressure,wind_speed",
         "0-20000-0-06260,De Bilt,2024-03-10T12:00:00Z,52.125,5.18,283.15,101320,3.5",
         "0-20000-0-06660,Zürich,2024-03-13T13:00:00Z,47.38,8.57,280.45,95120,"]


@pytest.fixture
def report(table):
    return lambda **cells: table(",".join([START, *cells]), ",".join([DE_BILT, *map(str, cells.values())]))


def test_a_station_gets_a_synop_with_its_wigos_identifier(written, warnings):
    result = written(SAMPLES / "stations.csv", CENTRE=233)
    assert descriptors(result) == [[301150, 307080]] * 3
    assert headers(result) == [[4, 233, 0, 0, 2, 39, 0, "20240310", "120000", 1, 0]] * 3
    assert values(result, "wigosIssuerOfIdentifier", "wigosLocalIdentifierCharacter", "blockNumber", "stationNumber",
                  "hour", "latitude", "airTemperature", "#4#timePeriod", "#1#totalPrecipitationOrTotalWaterEquivalent",
                  "#1#timeSignificance", "#10#timePeriod", "windSpeed") == [
        [20000, 20000, 999], ["99001", "99002", "PORTO"], [99, 99, None], [1, 2, None], [12] * 3,
        [53.27, 48.39, 41.15], [282.35, 284.65, 287.95], [-6, -6, None], [6.2, 1.4, None], [2] * 3, [-10] * 3,
        [14.4, 9.8, 5.1]]
    assert written(SAMPLES / "stations.csv", CENTRE=233, TEMPLATE="synop") == result
    assert warnings == []


@pytest.mark.parametrize("template", ["synop", "synop_ra1", "synop_ra6", "synop_hourly", "301150,307080"])
def test_every_column_is_read_back_or_warned_of(written, opened, report, warnings, template):
    row, = rows(opened(written(report(**EVERY), TEMPLATE=template)).GetLayerByName("surface"))
    left_out = warnings[0].split(": ")[-1].split(", ") if warnings else []
    assert {name: row[name] for name in EVERY if name not in left_out} == {
        name: value for name, value in EVERY.items() if name not in left_out}
    assert not left_out or template not in ("synop", "301150,307080")


def test_periods_beyond_the_templates_room_follow_it(written, report):
    result = written(report(precipitation_1h=0.1, precipitation_3h=0.3, precipitation_12h=1.2, max_temperature_12h=285))
    assert descriptors(result) == [[301150, 307080, 4024, 13011]]
    assert values(result, "totalPrecipitationOrTotalWaterEquivalent", *(f"#{n}#timePeriod" for n in (4, 5, 18, 6, 7))
                  ) == [[1.2, 0.3, 0.1], [-12], [-3], [-1], [-12], [0]]


def test_the_templates_own_columns_go_beside_them(written, report):
    result = written(report(air_temperature=280, station_type=1, height_of_barometer_above_mean_sea_level=3.5,
                            time_period_10=-2, wind_speed=4, time_period_4=-9, precipitation_1h=0.5))
    assert values(result, "stationType", "heightOfBarometerAboveMeanSeaLevel", "#10#timePeriod", "#4#timePeriod",
                  "#5#timePeriod", "totalPrecipitationOrTotalWaterEquivalent") == [
        [1], [3.5], [-2], [-9], [-1], [None, 0.5]]


def test_a_feeds_surface_layer_is_written_again(written, opened):
    columns = ("station_id", "time", "point", "air_temperature", "sea_level_pressure", "wind_speed")
    source = SAMPLES / "synop.bufr"
    result = written(source, "surface", COMPRESS="YES")
    assert headers(result, "numberOfSubsets") == [[26]]
    assert pick(opened(result).GetLayerByName("surface"), *columns) == pick(
        opened(source).GetLayerByName("surface"), *columns)


def test_a_ship_needs_its_own_template(written, table):
    path = table(START + ",platform,sea_surface_temperature", "PBCD,2024-03-10 12:00,50,-20,ship,285.5")
    with pytest.raises(RuntimeError, match='column platform: it is "ship"'):
        written(path)
    assert values(written(path, TEMPLATE="ship"), "shipOrMobileLandStationIdentifier",
                  "oceanographicWaterTemperature") == [["PBCD"], [285.5]]


def test_another_standard_layer_is_no_synop(written):
    with pytest.raises(RuntimeError, match="no template is known for upper_air"):
        written(SAMPLES / "temp.bufr", "upper_air")


def test_projected_points_become_degrees(written, table, tmp_path):
    path = table("station_id,time,WKT", "06260,2024-03-10 12:00,POINT (1113194.908 0)")
    projected = gdal.VectorTranslate(str(tmp_path / "projected.gpkg"), str(path), options="-a_srs EPSG:3857")
    assert values(written(projected), "longitude", "latitude") == [[10], [0]]


@pytest.mark.parametrize("lines, options", [
    (CLEAN, {"encoding": "utf-8-sig", "end": "\r\n"}),
    (CLEAN, {"encoding": "cp1252"}),
    ([line.replace("ü", "u\u0308") for line in CLEAN], {}),
    (["Station ID;Station Name;Time ;LAT;LON;Air Temperature;station_pressure;wind_speed;",
      "6260; De\xa0Bilt ;10.03.2024 12:00;52,125;5,18;283,15;101.320;3,5;", ";;;;;;;;",
      "6660;Zürich;13.03.2024 13:00;47,38;8,57;2,8045E+02;95\xa0120;#N/A;", ";;;;;;;;"], {}),
    ([CLEAN[0], '0-20000-0-06260,De Bilt,3/10/2024 12:00:00 PM,52.125,5.18,283.15,"101,320",3.50',
      '0-20000-0-06660,Zürich,3/13/2024 1:00 PM,47.38,8.57,280.45,"95,120.0",NA'], {}),
    ([CLEAN[0], CLEAN[1].replace("2024-03-10T12:00:00Z", "10/03/2024 12:00"),
      CLEAN[2].replace("2024-03-13T13:00:00Z", "13/03/2024 13:00")], {}),
    ([CLEAN[0], CLEAN[1].replace("12:00:00Z", "17:30+05:30"), CLEAN[2].replace("13:00:00Z", "09:00:00-0400")], {}),
    (["Made-up stations,,,,,,,", ",,,,,,,", *CLEAN], {}),
], ids=["Windows", "Windows-1252", "macOS", "German", "American", "British", "zones", "title"])
def test_a_table_as_a_spreadsheet_saves_it_gives_the_same_messages(written, table, lines, options):
    assert written(table(*lines, name="saved", **options)) == written(table(*CLEAN))


def test_typed_columns_give_the_same_messages(written, table):
    path = table(CLEAN[0], CLEAN[1].replace("12:00:00Z", "17:30:00+05:30"), CLEAN[2], name="typed")
    typed = gdal.OpenEx(str(path), open_options=["AUTODETECT_TYPE=YES"])
    assert written(typed) == written(table(*CLEAN))


def test_what_can_be_read_in_two_ways_is_an_error(written, table):
    path = table(START, "06260,03/10/2024 12:00,52,5")
    with pytest.raises(RuntimeError, match="row 1, column time: .* DATE_ORDER"):
        written(path)
    assert [values(written(path, DATE_ORDER=order), "month") for order in ("DMY", "MDY")] == [[[10]], [[3]]]
    with pytest.raises(RuntimeError, match='"1,250" may be 1250 or 1.25'):
        written(table(START + ",elevation", '06260,2024-03-10 12:00,52,5,"1,250"'))


@pytest.mark.parametrize("line, complaint", [
    ("Total,2024-03-10 12:00,52,5", 'column station_id: "Total" is neither a WIGOS identifier'),
    (",2024-03-10 12:00,52,5", "column station_id: it is empty"),
    ("15-0-0-A,2024-03-10 12:00,52,5", "column station_id: 15 does not fit: 0 01 125 holds 0 to 14"),
    ("06260,,52,5", "column time: a report needs its date and time"),
    ("06260,2024-03-10,52,5", 'column time: "2024-03-10" is not a date and time'),
    ("06260,2024-02-30 12:00,52,5", "column time: .* is not a date and time"),
    ("06260,2024-03-10 12:00,95,5", "column latitude: 95 does not fit: it must be -90 to 90"),
    ("06260,2024-03-10 12:00,52,#DIV/0!", 'column longitude: "#DIV/0!" is not a number')])
def test_a_row_that_is_no_report_is_an_error(written, table, line, complaint):
    with pytest.raises(RuntimeError, match="layer table, row 2, " + complaint):
        written(table(START, DE_BILT, line))


def test_columns_that_go_nowhere_and_values_in_another_unit_are_warned_of(written, report, warnings):
    written(report(air_temperature=12.3, station_pressure=1013, wave_height=2, observer="A", empty=""))
    assert ["air_temperature: 12.3" in warnings[0], "unit is K" in warnings[0], "unit is Pa" in warnings[1],
            warnings[2].endswith("left out: wave_height, observer"), len(warnings)] == [True] * 4 + [3]


@pytest.mark.parametrize("parts", [{"year": 2024, "month": 3, "day": 10}, {"month": 3}, {"hour": ""}])
def test_the_time_fills_what_columns_for_its_parts_leave_open(written, report, warnings, parts):
    assert (written(report(air_temperature=280, **parts)), warnings) == (written(report(air_temperature=280)), [])


@pytest.mark.parametrize("name", ["temp", "ship", "climat"])
def test_the_name_of_a_table_of_stations_chooses_no_template(written, table, name):
    assert written(table(*CLEAN, name=name)) == written(table(*CLEAN))


def test_one_column_of_another_standard_layer_gets_a_warning(written, report, warnings):
    assert values(written(report(altitude=2, air_temperature=280)), "airTemperature") == [[280]]
    assert len(warnings) == 1 and warnings[0].endswith("left out: altitude")


def test_a_word_for_missing_is_no_name(written, report):
    assert values(written(report(station_name="#N/A")), "stationOrSiteName") == [[None]]


def test_beside_a_date_with_points_a_point_may_mark_thousands(written, table):
    with pytest.raises(RuntimeError, match="may be 12 or 12000"):
        written(table("station_id;time;latitude;longitude;visibility", "06260;10.03.2024 12:00;52;5;12.000"))


def test_a_template_from_before_wigos_identifiers_is_named_as_the_cause(written, report):
    with pytest.raises(RuntimeError, match="both the template and WIGOS"):
        written(report(air_temperature=280), TEMPLATE="buoy")
