#!/usr/bin/python3
"""Write the sample of METARs and TAFs into a folder. Every value is made up, and so is the aerodrome YUDO."""
import argparse
import textwrap
from pathlib import Path

BULLETINS = {
    ("SAXX31 ZZZZ 101220", "METAR"): [
        "EINN 101200Z 17032G48KT 140V210 2500 1200SW R24/1400U +RA BR SCT004 BKN008 OVC015 11/10 Q0982 WS R24 "
        "BECMG FM1300 23035G50KT 9999 NSW",
        "EGLL 101220Z AUTO 16014KT 9999 -RA BKN018 OVC030 10/07 Q1003 TEMPO 4000 RA BKN012",
        "EHAM 101225Z 14009KT CAVOK 09/03 Q1011 NOSIG",
        "ENGM 101220Z 02004KT 0600 R01L/0900N -SN FZFG VV002 M04/M05 Q1019 RESN R01L/490233",
        "LFPG 101230Z NIL",
        "YUDO 101230Z 31022MPS 4000 SHRA FEW012CB BKN020 07/04 Q0991 W11/H65"],
    ("SAXX32 ZZZZ 101300", "METAR"): [
        "KJFK 101251Z 29015G24KT 1 1/2SM -SN BR OVC009 M01/M03 A2992 RMK AO2 SLP132 T10061028"],
    ("FTXX31 ZZZZ 101100", "TAF"): [
        "EINN 101100Z 1012/1112 17030G45KT 5000 RA BKN008 TEMPO 1012/1015 1200 +RA BKN003 BECMG 1013/1015 23035G50KT "
        "9999 NSW SCT020 PROB30 TEMPO 1018/1024 3000 TSGR BKN014CB FM110600 26018KT CAVOK TX12/1014Z TN05/1106Z",
        "EGLL 101100Z 1012/1118 16015KT 9999 BKN020 PROB40 1016/1020 4000 RA BKN009"],
}


def aviation():
    lines = []
    for number, ((heading, keyword), reports) in enumerate(BULLETINS.items(), 1):
        lines += [f"ZCZC {number:03}", heading, keyword]
        for report in reports:
            lines += textwrap.wrap(report + "=", 69, subsequent_indent="     ", break_on_hyphens=False)
        lines.append("NNNN")
    return "".join(line + "\n" for line in lines).encode()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    (parser.parse_args().folder / "aviation.txt").write_bytes(aviation())
