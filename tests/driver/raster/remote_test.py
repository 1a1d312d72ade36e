"""Files on a web server, with an index beside them. The server is the test's own, on the loopback address."""
import http.server
import json
import os
import subprocess
import threading

import numpy as np
import pytest

from support import grib2 as g

COUNT = 60


class Handler(http.server.BaseHTTPRequestHandler):
    """Its server's `lists` says what a list of ranges gets: "parts", the "whole" file, the "first" or an "error"."""
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def answer(self, status, body, **headers):
        self.server.sent.append(0 if self.command == "HEAD" else len(body))
        self.send_response(status)
        for name, value in {"Content_Length": len(body), "Accept_Ranges": "bytes", **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)

    def do_GET(self):
        data, asked = self.server.files.get(self.path), self.headers.get("Range", "")[len("bytes="):]
        if data is None or ("," in asked and self.server.lists == "error"):
            return self.answer(404 if data is None else 416, b"")
        if not asked or ("," in asked and self.server.lists == "whole"):
            return self.answer(200, data)
        spans = [[min(int(end), len(data) - 1) for end in span.split("-")] for span in asked.split(",")]
        parts = [(f"bytes {first}-{last}/{len(data)}", data[first:last + 1]) for first, last in spans]
        if len(parts) == 1 or self.server.lists == "first":
            return self.answer(206, parts[0][1], Content_Range=parts[0][0])
        body = b"".join(b"\r\n--PART\r\nContent-Type: application/octet-stream\r\nContent-Range: %s\r\n\r\n%s"
                        % (span.encode(), part) for span, part in parts)
        self.answer(206, body + b"\r\n--PART--\r\n", Content_Type="multipart/byteranges; boundary=PART")

    do_HEAD = do_GET

    def log_message(self, *_):
        pass


class Server(http.server.ThreadingHTTPServer):
    request_queue_size = 64

    def handle_error(self, *_):
        pass  # a client hangs up on an answer that is too long


@pytest.fixture
def server():
    with Server(("127.0.0.1", 0), Handler) as started:
        started.lists = "parts"
        threading.Thread(target=started.serve_forever, args=(0.01,)).start()
        yield started
        started.shutdown()


def messages(side, bitmap=False):
    """The 31st is on a grid of its own."""
    data = bytes(2 * side * side)
    return [g.message(g.lat_lon((side, side), (50, 10 + (n == 30)), steps=(0.01, 0.01)), g.product(period=(1, n)),
                      g.packed(0, side * side, g.scaling(16, n), data, np.ones(side * side, bool) if bitmap else None),
                      discipline=3) for n in range(COUNT)]


def index(offsets):
    return "".join(f"{n + 1}:{offset}:d=2024031012:TMP:500 mb:anl:\n" for n, offset in enumerate(offsets)).encode()


def starts(parts):
    return np.cumsum([0] + [len(part) for part in parts[:-1]])


def survey(server, parts, idx, name="{}", *options):
    """What gdalinfo says, in a process with an empty cache."""
    server.files, server.sent = {"/a.grib2": b"".join(parts), "/a.grib2.idx": idx}, []
    path = name.format(f"/vsicurl/http://127.0.0.1:{server.server_port}/a.grib2")
    result = subprocess.run(["gdalinfo", "-json", *options, path], capture_output=True, check=True,
                            env={**os.environ, "no_proxy": "127.0.0.1", "GDAL_DISABLE_READDIR_ON_OPEN": "YES"})
    assert result.stderr == b""
    return json.loads(result.stdout)


@pytest.mark.parametrize("bitmap", [False, True])
def test_an_index_lets_a_few_requests_fetch_the_headers_alone(server, bitmap):
    parts = messages(400, bitmap)
    without = survey(server, parts, None)
    assert len(server.sent) > COUNT and "(59 bands)" in str(without)
    assert survey(server, parts, index(starts(parts))) == without
    assert len(server.sent) <= 16 and sum(server.sent) < sum(map(len, parts)) / 8


@pytest.mark.parametrize("lists", ["whole", "first", "error"])
@pytest.mark.parametrize("side, most", [(150, 16), (400, 3 * COUNT)], ids=["small", "large"])
def test_a_server_that_takes_no_list_of_ranges_gives_the_same(server, lists, side, most):
    parts = messages(side)
    expected = survey(server, parts, index(starts(parts)))
    server.lists = lists
    assert survey(server, parts, index(starts(parts))) == expected and len(server.sent) <= most


@pytest.mark.parametrize("spoil", [
    lambda at: index(at + 7), lambda at: index(np.delete(at, 30)), lambda at: index(at[:20]), lambda at: index(at * 3),
    lambda at: index(at // 2), lambda at: index([*at, 10 ** 30, -5]), lambda at: b"<html>a: 1\0:", lambda at: b""],
    ids=["shifted", "a line short", "cut", "of a longer file", "of a shorter file", "absurd", "no index", "empty"])
def test_a_wrong_index_changes_no_result(server, spoil):
    parts = messages(100)
    found = survey(server, parts, spoil(starts(parts)), 'GRIB2:"{}":grid=1', "-mm")
    assert [(int(band["metadata"][""]["GRIB_FIELD"]) - 1, band["computedMax"]) for band in found["bands"]] == [
        (n, n) for n in range(COUNT) if n != 30]
