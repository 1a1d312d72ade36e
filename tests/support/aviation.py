"""Made-up METARs from a seed, for comparing with MetPy and for the benchmark."""
import random

STATIONS = "EGLL EHAM LFPG EDDF LEMD ENGM UUEE RJTT YSSY FAOR SBGR KJFK KORD KDEN PANC CYYZ".split()
WEATHER = "-RA RA +RA -SN SN BR FG HZ -DZ FZFG -SHRA +TSRA TS VCSH BLSN -FZRA RASN BCFG UP SHGS VCTS DU".split()
MILES = ["1/4", "1/2", "3/4", "M1/4", "1", "1 1/2", "1 3/4", "2 1/2", "3", "5", "7", "10", "15"]


def _degrees(value):
    return f"{'M' if value < 0 else ''}{abs(round(value)):02}"


def _tenths(value):
    return f"{int(value < 0)}{abs(round(10 * value)):03}"


def _wind(rng, unit):
    speed = rng.randrange(40)
    direction = "000" if speed == 0 else "VRB" if speed < 4 else f"{rng.randrange(1, 37) * 10:03}"
    gust = f"G{speed + rng.randrange(10, 25)}" if speed > 10 and rng.random() < 0.3 else ""
    varies = f" {rng.randrange(1, 18) * 10:03}V{rng.randrange(18, 37) * 10}" if rng.random() < 0.1 else ""
    return f"{direction}{speed:02}{gust}{unit}{varies}"


def _sky(rng, clear):
    if rng.random() < 0.15:
        return [rng.choice([clear, f"VV{rng.randrange(6):03}"])]
    count = rng.randrange(1, 4)
    amounts = sorted(rng.sample(range(4), count))
    return [f"{('FEW', 'SCT', 'BKN', 'OVC')[amount]}{height:03}{rng.choice([''] * 8 + ['CB', 'TCU'])}"
            for amount, height in zip(amounts, sorted(rng.sample(range(1, 250), count)))]


def metar(rng):
    station = rng.choice(STATIONS)
    is_american = station[0] in "KPC"
    air = rng.randrange(-300, 400) / 10
    dewpoint = air - rng.randrange(150) / 10
    groups = [rng.choice(["METAR"] * 5 + ["SPECI"]), station,
              f"{rng.randrange(1, 29):02}{rng.randrange(24):02}{rng.randrange(60):02}Z"]
    groups += ["AUTO"] * (rng.random() < 0.3) + [_wind(rng, "MPS" if station == "UUEE" else "KT")]
    if not is_american and rng.random() < 0.2:
        groups.append("CAVOK")
    else:
        metres = rng.choice([9999, 9999, rng.randrange(16) * 50, rng.randrange(8, 50) * 100, 7000])
        groups.append(rng.choice(MILES) + "SM" if is_american else f"{metres:04}")
        if metres < 1500:
            groups.append(f"R{rng.randrange(1, 37):02}L/{rng.randrange(4, 20) * 100:04}{'FT' if is_american else 'U'}")
        groups += rng.sample(WEATHER, rng.choice([0, 0, 0, 1, 1, 2])) + _sky(rng, "CLR" if is_american else "NSC")
    groups.append(f"{_degrees(air)}/{_degrees(dewpoint)}")
    if is_american:
        inches = rng.randrange(2880, 3090)
        groups += [f"A{inches}", "RMK AO2", f"SLP{round(inches * 3.386) % 1000:03}",
                   f"T{_tenths(air)}{_tenths(dewpoint)}"]
    else:
        groups += [f"Q{rng.randrange(960, 1050):04}", rng.choice(["NOSIG", "NOSIG", "TEMPO 3000 SHRA BKN012", ""])]
    return " ".join(groups).strip()


def metars(count, seed=16):
    rng = random.Random(seed)
    return [metar(rng) for _ in range(count)]
