"""Files as feeds deliver them."""
import gzip
import http.server
import os
import struct
import subprocess
import tarfile
import threading
import zipfile

import pytest
from osgeo import gdal

from support import crex
from support.bufr import bulletin, message
from support.layers import SAMPLES, content, pick

TEXTS = ["BUFR", "7777", "GRIB CREX++"]
PARTS = [message([1015], [text.encode().ljust(20)], edition=edition) for text, edition in zip(TEXTS, (2, 3, 4))]
CLEAN = b"".join(PARTS)
GRIB, CREX = (SAMPLES / "cloud_mask.grib2").read_bytes(), crex.message("B01001", "07")


def each(wrap):
    return b"".join(map(wrap, PARTS))


def with_ftp_prefix(part):
    body = bulletin("ISMN01 ZZZZ 101200", part)
    return b"%08d00" % len(body) + body


UNTIDY = {
    "GTS bulletins": each(lambda part: bulletin("ISMN01 ZZZZ 101200 RRA", part)),
    "ZCZC and NNNN": each(lambda part: b"ZCZC 001\r\r\nISMN01 ZZZZ 101200\r\r\n" + part + b"\r\r\nNNNN\r\r\n"),
    "FTP length prefixes": each(with_ftp_prefix) + b"0000000000",
    "zero padding": each(lambda part: part.ljust(2048, b"\0")),
    "Fortran record marks": each(lambda part: struct.pack("<I", len(part)) + part + struct.pack("<I", len(part))),
    "a transfer header": b"Origin: feed\nName: BUFR data\n".ljust(3000) + CLEAN,
    "GRIB between": GRIB.join(PARTS),
    "GRIB first": GRIB + CLEAN,
}


def texts(dataset):
    return pick(dataset.GetLayer(0), "station_or_site_name")


@pytest.mark.parametrize("kind", UNTIDY)
def test_an_untidy_file_reads_as_a_clean_one(opened, saved, warnings, kind):
    found = opened(saved(UNTIDY[kind], "no extension"))
    assert content(found) == content(opened(CLEAN)) and texts(found) == TEXTS and not warnings


def test_a_file_of_both_codes_says_how_to_read_the_other(opened, saved, warnings):
    path = saved(CLEAN + CREX)
    assert texts(opened(path)) == TEXTS and f"open CREX:{path}" in warnings[0]
    assert pick(opened(f"CREX:{path}").GetLayer(0), "block_number") == [7]


@pytest.mark.parametrize("name", ["OBS.BUFR", "obs.grib2", "obs.txt", "Météo d'été 12 h.bin"])
def test_the_name_does_not_matter_and_nothing_is_written_beside_it(opened, saved, tmp_path, name):
    assert texts(opened(saved(CLEAN, name))) == TEXTS and os.listdir(tmp_path) == [name]


def test_archives_are_read_in_place(opened, saved, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("obs.bufr", CLEAN)
    with tarfile.open(tmp_path / "a.tar", "w") as archive:
        archive.add(saved(CLEAN), "obs.bufr")
    for name in (f"/vsizip/{tmp_path}/a.zip/obs.bufr", f"/vsitar/{tmp_path}/a.tar/obs.bufr",
                 "/vsigzip/" + saved(gzip.compress(CLEAN), "obs.gz")):
        assert texts(opened(name)) == TEXTS


def test_standard_input_may_be_longer_than_gdals_buffer():
    sample = (SAMPLES / "synop.bufr").read_bytes()
    result = subprocess.run(["ogr2ogr", "-f", "CSV", "/vsistdout/", "/vsistdin/", "synop", "-select", "subset"],
                            input=sample * 300, capture_output=True)
    assert len(sample) * 300 > 1 << 20 and (result.stderr, result.stdout.count(b"\n")) == (b"", 1 + 26 * 300)


def test_a_file_is_read_over_http():
    class Ranges(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            first, last = map(int, self.headers.get("Range", f"bytes=0-{len(CLEAN)}")[6:].split("-"))
            body = CLEAN[first:last + 1]
            self.send_response(404 if self.path != "/obs.bufr" else 206 if "Range" in self.headers else 200)
            self.send_header("Content-Range", f"bytes {first}-{first + len(body) - 1}/{len(CLEAN)}")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body if self.command == "GET" else b"")
        do_HEAD = do_GET

    with http.server.HTTPServer(("127.0.0.1", 0), Ranges) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        result = subprocess.run(["ogrinfo", "-al", f"/vsicurl/http://127.0.0.1:{server.server_port}/obs.bufr"],
                                env={**os.environ, "no_proxy": "127.0.0.1"}, capture_output=True, text=True, timeout=60)
        server.shutdown()
    assert all(f"(String) = {text}\n" in result.stdout for text in TEXTS)


@pytest.mark.parametrize("kept", [6, 20, 40, len(PARTS[2]) - 1])
def test_the_message_after_a_cut_one_is_found_inside_its_length(opened, warnings, kept):
    dataset = opened(PARTS[0] + PARTS[2][:kept] + PARTS[1] + PARTS[2])
    assert pick(dataset.GetLayer(0), "message", "station_or_site_name") == list(enumerate(TEXTS, 1))
    assert len(warnings) == (kept > 8) and all(f"at byte {len(PARTS[0])}: it is cut short" in text for text in warnings)


def test_many_warnings_are_summed_up(opened, warnings):
    assert texts(opened(message([63250], [(1, 8)]) * 100 + CLEAN)) == TEXTS
    assert len(warnings) == 6 and "100 messages were skipped" in warnings[-1]


def test_strict_makes_a_bad_message_an_error(opened):
    with pytest.raises(RuntimeError, match=f"message 4 at byte {len(CLEAN)}: descriptor 0 63 250"):
        opened(CLEAN + message([63250], [(1, 8)]), STRICT="YES")


@pytest.mark.parametrize("data, cause", [
    (b"", "the file is empty"), (PARTS[2][:-9], "cut short"), (b"hello\n" * 9, "holds no BUFR message"),
    (b"BUFR\0\0\x12\1" + bytes(40), "edition 1")])
def test_a_file_with_nothing_readable_is_an_error(opened, data, cause):
    with pytest.raises(RuntimeError, match=cause):
        opened(data)


@pytest.mark.parametrize("data", [
    b"BUFR is a format of WMO. A message starts with BUFR and ends in 7777.\n", b"BUFR,CREX\n1,7777\n",
    b'{"example": "CREX++ T000101 A000 B01001++ 07++ 7777"}', b"PK\3\4" + CLEAN, b"SQLite format 3\0" + CLEAN,
    b"\x28\xb5\x2f\xfd" + CLEAN])
def test_other_files_that_mention_the_codes_are_not_ours(saved, data):
    assert gdal.IdentifyDriverEx(saved(data, "notes"), allowed_drivers=["BUFR", "CREX"]) is None


def test_an_update_request_is_declined_so_that_sql_works():
    result = subprocess.run(["ogrinfo", SAMPLES / "synop.bufr", "-sql", "select count(*) from synop"],
                            capture_output=True, text=True)
    assert "= 26" in result.stdout and "ERROR" not in result.stderr
