"""Made-up reports whose conversion is hard for GDAL: some have no place, and their code figures are awkward."""
from support.bufr import column, message

COUNT = 700
NUMBERS = range(1, COUNT + 1)
# 0 08 012 has figures 0 to 2, and 0 02 003 has a gap from 10 to 13. No table knows 0 20 009's 12.
SURFACES = [None if n % 7 == 0 else n % 3 for n in NUMBERS]
EQUIPMENT = [n % 15 for n in NUMBERS]
INDICATORS = [(0, 1, 12)[n % 3] for n in NUMBERS]
CODED = {"land_or_sea_qualifier": SURFACES, "measuring_equipment_type": EQUIPMENT,
         "general_weather_indicator_taf_or_metar": INDICATORS}


def place(n):
    return n / 100, 45.0


def stations(has_place=lambda n: True):
    """Report n lies at place(n), and has n / 100 K. Its time is 12:30 on 10 March 2024, plus n ms if n is odd."""
    def same(value, width):
        return column([value] * COUNT, width)

    def placed(value):
        return [value(n) if has_place(n) else None for n in NUMBERS]
    return message(
        [301011, 301012, 201138, 202131, 4006, 202000, 201000, 301023, 12101, 8012, 2003, 20009],
        same(2024, 12) + same(3, 4) + same(10, 6) + same(12, 5) + same(30, 6)
        + column([n * (n % 2) for n in NUMBERS], 16)
        + column(placed(lambda n: 13500), 15) + column(placed(lambda n: 18000 + n), 16) + column(list(NUMBERS), 16)
        + column(SURFACES, 2) + column(EQUIPMENT, 4) + column(INDICATORS, 4), subsets=COUNT, compressed=True)
