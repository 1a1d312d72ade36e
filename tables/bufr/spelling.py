"""How the importer spells keys, names and units."""
import re

ACRONYMS = {word.upper(): word for word in """
    AATSR ACARS AGC AIRS AMSU AMV ASAR ASCAT ATOVS AVHRR AWS BUFR CCITT CFC CHL CO2 CREX DCP DORIS ECMWF EDR FOV GNSS
    GPS GTSPP HIRS IA5 IASI ICAO ID IMO IR ISO Ku MERIS MHS MSU MWR NWP OMI PCD QC RA2 RASS RMS RTOVS RVR SBUV
    SIGMET SMOS SOOP SSMI SST SWH TEC TOVS UTC UV WIGOS WMO WV Doppler Earth
""".split()}
UNITLESS = {"", "numeric", "ccitt ia5", "ccittia5", "character", "na"}
UNITS = {"M": "m", "M/S": "m/s", "PA": "Pa", "DEGREE": "deg", "DEGREE TRUE": "deg", "HOUR": "h", "MINUTE": "min",
         "KG/M**2": "kg m-2", "KG M-2": "kg m-2", "M S-1": "m/s"}


def element_kind(unit: str) -> str:
    upper = unit.upper()
    if "CCITT" in upper:
        return "text"
    return "flag" if "FLAG" in upper else "code" if "CODE" in upper else "number"


def unit_name(unit: str) -> str:
    return "" if unit.lower() in UNITLESS or element_kind(unit) != "number" else UNITS.get(unit, unit)


def element_key(key: str) -> str:
    """airTemperatureAt2M becomes air_temperature_at_2m. tables/spelling.cpp does the same at run time."""
    key = re.sub(r"(?<=[a-z])(?=[0-9]+[A-Za-z])", "_", key)
    key = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z0-9])(?=[A-Z][a-z])", "_", key)
    return re.sub(r"[^a-z0-9]+", "_", key.lower()).strip("_")


def sentence(name: str) -> str:
    name = " ".join(name.split())
    if name != name.upper():
        return name
    text = re.sub(r"[A-Z][A-Z0-9]*", lambda word: ACRONYMS.get(word[0], word[0].lower()), name)
    return text[:1].upper() + text[1:]
