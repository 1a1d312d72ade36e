"""Which of several times or places is a row's, and heights by the same rule. All messages are made up."""
from collections import Counter

import pytest

from support.bufr import message
from support.layers import layers, pick, rows
from support.reports import DE_BILT, SEQUENCES, fixed, loop, ncep_tables, report, when, where

T, HOUR, LATITUDES = 12101, 4004, (5001, 5002)
SIGNIFICANCES = (8005, 8021, 8039, 8041, 8091)

# Every WMO sequence with two times or two places outside its replications: the figures that Table D gives to its
# significances, and then which of its times and of its places, from 1, are the subset's.
TWO_SETS = [
    ("a period is dated by its start", [], 1, 1,
     [301014, 301026, 309021, 309022, 309023, 316030, 316040, 316071, 316072, 316073, 318003]),
    ("so is a warning's", [16, None], 1, 1,
     [316034, 316035, 316036, 316037, 316038, 316039, 316074, 316077, 316079, 316080]),
    ("and an AIRMET's", [8, 4, None, None], 1, 1, [316075, 316076, 316078, 316081]),
    ("later times are those of extremes, normals or other readings", [], 1, 1,
     [305004, 306028, 306031, 307071, 307072, 307073, 307075, 307076, 307077, 307078, 308011, 308012, 308013,
      308021, 308022, 308023]),
    ("the climatological day, which has no hour", [], 0, 1, [307095]),
    ("a TAF is dated by its issue", [0, 1, 2, 3, 4], 1, 1, [307052, 307054, 307055, 307056]),
    ("a chart is dated by its analysis, and its features by the forecast", [16, 4], 1, 1, [316002]),
    ("the measurement on the ground comes first; the sonde's levels have the launch", [18], 1, 1,
     [309041, 309043, 309046, 309048]),
    ("the same with an averaged measurement", [8, 18], 1, 1, [309042, 309044, 309047, 309049]),
    ("the launch, and not the end of the flight", [0, 1, 2, 3, 5, 4, 7], 1, 1, [309060]),
    ("the flight level's time, where it has no place", [3, 6], 2, 1, [309061, 309064, 309066]),
    ("the flight level", [3, 6], 2, 2, [309062, 309063, 309065]),
    ("the station, and not the point of release", [18], 1, 1, [309071]),
    ("the wind, and not the first guess", [27, 27], 1, 1, [310014]),
    ("the scan, and not the orbit", [28, 19], 1, 1, [310025]),
    ("the first instrument, cell or corner", [], 1, 1, [310050, 310191, 312026, 312028, 312029, 340009]),
    ("the data, and not the satellite's state vector", [], 2, 1,
     [301047, 312019, 312020, 312021, 312022, 312023, 312024, 312025, 312027]),
    ("the report, and not the last known position", [26, 25], 2, 1, [315009]),
    ("the report, and not the mean position of a dive", [25, 2, None], 1, 1, [315012]),
    ("the centre of a squall line", [], 1, 1, [316060]),
    ("the observed centre of a storm", [1, 4, 3], 1, 1, [316082, 316083]),
    ("the observation, and not the satellite", [0, 1], 1, 2, [340012]),
    ("the centre of gravity of the observation", [2, 3, 4, 6, 7, 5], 1, 3, [340013]),
]


def elements_of(members):
    """Without operators, and without what is replicated more than twice."""
    members, result = list(members), []
    while members:
        member = members.pop(0)
        if member >= 300000:
            result += elements_of(SEQUENCES[member])
        elif 100000 <= member < 200000:
            span, count = member // 1000 % 100, member % 1000
            members = members[count == 0:]
            result += elements_of(members[:span]) * (count if count <= 2 else 0)
            members = members[span:]
        elif member < 100000:
            result.append(member)
    return result


def test_the_list_has_every_sequence_with_two_times_or_places():
    found = {sequence for sequence, members in SEQUENCES.items() for elements in [elements_of(members)]
             if elements.count(HOUR) > 1 or sum(map(elements.count, LATITUDES)) > 1}
    assert found == {sequence for *_, sequences in TWO_SETS for sequence in sequences}


@pytest.mark.parametrize("sequence, figures, time, place", [
    pytest.param(sequence, figures, time, place, id=f"{sequence}: {reason}")
    for reason, figures, time, place, sequences in TWO_SETS for sequence in sequences])
def test_the_qualifiers_decide_which_is_the_rows(opened, sequence, figures, time, place):
    items, figures, seen = [], iter(figures), Counter()
    for element in elements_of(SEQUENCES[sequence]):
        axis = {HOUR: "hour", 5001: "north", 5002: "north", 6001: "east", 6002: "east"}.get(element)
        seen[axis] += 1
        known = {element: seen[axis]} if axis else {4001: 2024, 4002: 3, 4003: 10}
        if element in known or element in SIGNIFICANCES or element // 1000 >= 10 and element // 1000 != 31:
            items.append((element, next(figures, None) if element in SIGNIFICANCES else known.get(element)))
    (row,) = rows(opened(report(*items)).GetLayer(0))
    starts_without_an_hour = sequence in (307072, 307077, 308012, 308022)  # normals alone begin with a span of years
    assert seen["hour"] == 0 or starts_without_an_hour or row["time"] == f"2024/03/10 {time:02}:00:00+00"
    assert row["point"] == ((place, place) if seen["north"] else None)


@pytest.mark.parametrize("latitude, point", [(47.5, (-92, 47.5)), (245, None), (None, None)])
def test_a_flight_level_is_never_put_at_the_launch_if_it_has_a_place_of_its_own(opened, latitude, point):
    data = report((8041, 3), *when(11), *where(-93, 48), (8041, 6), *when(12, 45), *where(-92, latitude), (T, 220))
    assert pick(opened(data).GetLayer(0), "time", "point") == [("2024/03/10 12:45:00+00", point)]


@pytest.mark.parametrize("observed, analysed, point", [(10, 11, (150, 10)), (None, 11, (150, 11)), (None, None, None)])
def test_a_storm_lies_at_its_observed_centre_or_else_its_analysed_one(opened, observed, analysed, point):
    data = report(*when(), (8005, 1), *where(150, observed), (8005, 4), *where(150, analysed),
                  (8005, 3), *where(151, 12), loop([(19003, 18)]))
    assert [pick(layer, "point") for layer in layers(opened(data))] == [[point], [point]]


def test_a_nested_group_has_the_coordinates_that_its_parent_gives_after_it(opened):
    def level(hours, east):
        return [loop([("TOB", 5)], [("TOB", 6)]), ("XDR", east), ("YDR", -25.5), ("HRDR", hours)]
    data = ncep_tables() + report(("XOB", 128), (5002, -25), ("DHR", -1),
                                  loop(level(-0.75, 128.25), level(-0.5, 128.5)))
    expected = [("2024/03/10 11:15:00+00", (128.25, -25.5))] * 2 + [("2024/03/10 11:30:00+00", (128.5, -25.5))] * 2
    assert pick(opened(data).GetLayer(2), "time", "point") == expected
    found = rows(opened(data, LAYOUT="VALUES").GetLayer(0))
    assert [(row["time"], row["point"]) for row in found if row["name"] == "tob"] == expected


def test_a_value_before_its_levels_displacement_has_the_levels_place(opened):
    data = report(*DE_BILT, loop([(7004, 85000), (10009, 1500), (5015, 0.25), (6015, 0.5), (T, 275)]))
    found = rows(opened(data, LAYOUT="VALUES").GetLayer(0))
    assert [row["point"] for row in found if row["descriptor"] == 10009] == [(5.5, 52.25)]


@pytest.mark.parametrize("items, heights", [
    ([(7007, 1000), fixed(*[[(7005, 250), (T, 280)]] * 3)], [1250, 1500, 1750]),
    ([(7007, 1000), loop(*[[(7005, 250), (T, 280)]] * 2), (T, 280)], [1250, 1500, 1500]),
    ([(7001, 13), (7005, 100), (7005, 101), loop(*[[(T, 280)]] * 2), (7005, 203), loop([(T, 280)])], [214, 315, 518]),
    ([(7030, 1524), loop([(7006, 500), (T, 280)], [(7006, 750), (T, 280)]), (T, 280)], [2024, 2274, 1524]),
    ([(7007, 1000), (7005, 250), (7007, 2000), (T, 280)], [2000]),
    ([(7007, 1000), loop([(7005, None), (T, 280)], [(7005, 250), (T, 280)])], [None, None]),
    ([(7006, 500), (T, 280)], [None])])
def test_heights_take_increments_and_count_from_the_station(opened, items, heights):
    found = rows(opened(report(*items), LAYOUT="VALUES").GetLayer(0))
    assert [row["height"] for row in found if row["descriptor"] == T] == heights


def test_the_date_of_a_radars_calibration_is_not_that_of_its_pixels(opened, tmp_path):
    (tmp_path / "localtabb_255_1.csv").write_text("0;2;194;Indicateur du dernier etalonnage;CODE TABLE;0;0;8\n")
    date = [(2024, 12), (1, 4), (10, 6), (19, 5), (55, 6)]
    data = message([301011, 301012, 2194, 301011, 301012, 101000, 31001, T],
                   [*date, (1, 8), *date[:2], (8, 6), (7, 5), (45, 6), (1, 8), (28000, 16)], local_version=1)
    assert pick(opened(data, TABLES=tmp_path).GetLayer(1), "time") == ["2024/01/10 19:55:00+00"]
