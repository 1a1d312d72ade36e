"""ZIP, tar and compression, also within each other: all is loaded, or named as not loaded."""
import bz2
import gzip
import io
import lzma
import os
import random
import subprocess
import tarfile
import zipfile

import pytest

from support import bufr
from support.archive import (SAMPLES, counts, load, local_report, query, report, run, start, table_message, values,
                             write)

A, B, C, D = (report(kelvin) for kelvin in (281, 282, 283, 284))
NOISE = random.Random(1).randbytes(300_000)  # longer than any buffer, and it doesn't compress


class Unseekable(io.BytesIO):
    """Makes zipfile put each member's size and checksum after its data, as Java and `zip -` do."""

    def seek(self, *_):
        raise OSError


def zip_of(members, method=zipfile.ZIP_DEFLATED, streamed=False, zip64=False, level=None):
    out = Unseekable() if streamed else io.BytesIO()
    with zipfile.ZipFile(out, "w", method, compresslevel=level) as packed:
        packed.comment = b"A made-up delivery"
        for name, data in members.items():
            with packed.open(name, "w", force_zip64=zip64) as member:
                member.write(data)
    return out.getvalue()


def tar_of(members, form=tarfile.PAX_FORMAT):
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w", format=form) as tar:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            if isinstance(data, tuple):
                (member.type, member.linkname), data = data, b""
            member.size = len(data)
            tar.addfile(member, io.BytesIO(data))
    return out.getvalue()


def piped_through(*command):
    return lambda data: subprocess.run(command, input=data, capture_output=True, check=True).stdout


zstd, lz4 = piped_through("zstd", "-c"), piped_through("lz4", "-c")


def compress(data):
    """A .Z file of literals only. Codes are 9 bits wide while there are under 256 of them."""
    assert len(data) < 256
    codes = sum(byte << 9 * i for i, byte in enumerate(data))
    return b"\x1f\x9d\x90" + codes.to_bytes(-(-9 * len(data) // 8), "little")


def exported(archive):
    return run("export", archive).stdout


def errors(archive, tmp_path, data, *options, **settings):
    path = write(tmp_path / "in", data)
    return [error.removeprefix(f"{path}: ") for error in load(archive, path, *options, status=1, **settings)["errors"]]


PACKINGS = {
    "zip": lambda: zip_of({"a": A, "folder/": b"", "folder/b": NOISE + B}),
    "stored zip": lambda: zip_of({"a": A, "b": NOISE + B}, zipfile.ZIP_STORED),
    "streamed zip": lambda: zip_of({"a": A + NOISE, "b": B}, streamed=True),
    "streamed zip64": lambda: zip_of({"a": A + NOISE, "b": B}, streamed=True, zip64=True),
    "zip stored in a streamed zip": lambda: zip_of({"a": zip_of({"a": A}, streamed=True), "b": B}, zipfile.ZIP_STORED,
                                                   streamed=True),
    "zip by bzip2": lambda: zip_of({"a": A, "b": NOISE + B}, zipfile.ZIP_BZIP2),
    "zip by lzma": lambda: zip_of({"a": A, "b": NOISE + B}, zipfile.ZIP_LZMA),
    "joined zips": lambda: zip_of({"a": A}) + zip_of({"b": B}),
    "joined tars": lambda: tar_of({"a": A}) + tar_of({"b": gzip.compress(B)}, tarfile.GNU_FORMAT),
    "tar and then a message": lambda: tar_of({"a": gzip.compress(A)}) + B,
    "zstd": lambda: zstd(A + NOISE + B),
    "joined zstd after a skippable frame": lambda: b"\x50\x2a\x4d\x18\1\0\0\0x" + zstd(A) + zstd(B),
    "lz4": lambda: lz4(A + NOISE + B),
    "compress": lambda: compress(A + B),
    "gzip twice": lambda: gzip.compress(gzip.compress(A + B)),
    "all within each other": lambda: zstd(tar_of({"x": zip_of({"y": lzma.compress(tar_of({"a": bz2.compress(A)}))}),
                                                  "b": zstd(NOISE + B)})),
}


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_message_is_loaded_from_a_file_and_found_in_a_pipe(archive, tmp_path, packing):
    data = PACKINGS[packing]()
    assert run("load", archive, write(tmp_path / "in", data)).stderr == ""
    assert exported(archive) == A + B
    assert counts(load(archive, data)) == (0, 2, 0)


@pytest.mark.parametrize("options", [["--format=v7"], ["--format=gnu", "--sparse"], ["--format=pax", "--sparse"]])
def test_the_oldest_tar_files_and_sparse_members_are_read(archive, tmp_path, options):
    write(tmp_path / "a", gzip.compress(A))
    with open(tmp_path / "b", "wb") as holed:
        holed.seek(1 << 20)
        holed.write(B)
    subprocess.run(["tar", *options, "-cf", "in", "a", "b"], cwd=tmp_path, check=True)
    load(archive, tmp_path / "in")
    assert exported(archive) == A + B
    assert values(archive, "SELECT byte_offset FROM metcodes_messages ORDER BY fid")[1] >= 1 << 20


def test_a_folder_of_zip_files_is_loaded(archive, tmp_path):
    for name, message in ("a.zip", A), ("b.zip", B):
        write(tmp_path / "feed" / name, zip_of({"product": message}))
    summary = load(archive, tmp_path / "feed")
    assert (counts(summary), summary["files"], summary["skipped_files"]) == ((2, 0, 0), 2, 0)


def test_a_member_is_a_source_but_the_plain_members_of_a_tar_file_count_as_that_file(archive, tmp_path):
    data = tar_of({"a": A, "./day.zip": zip_of({"météo/b\n'.gz": gzip.compress(b"xyz" + B + C)}), "d": D})
    path = write(tmp_path / "month.tgz", gzip.compress(data))
    load(archive, path, env={**os.environ, "LC_ALL": "C"})
    member = f"{path}/day.zip/météo/b?'.gz"
    assert query(archive, "SELECT source, message, byte_offset FROM metcodes_messages ORDER BY fid") == [
        (str(path), 1, data.index(A)), (member, 1, 3), (member, 2, 3 + len(B)), (str(path), 2, data.index(D))]


def test_the_tables_of_one_member_do_not_serve_the_next(archive, tmp_path):
    data = zip_of({"a": table_message("PROBE", "K", 0) + local_report(1), "b": local_report(2)})
    result = run("load", archive, write(tmp_path / "in", data), status=3)
    assert "in/b: message 1 at byte 0" in result.stderr
    assert values(archive, "SELECT original FROM metcodes_rejected") == [local_report(2)]


def test_members_without_messages_are_named(archive, tmp_path):
    data = tar_of({"a": A, "again": (tarfile.LNKTYPE, "a"), "link": (tarfile.SYMTYPE, "/elsewhere"), "empty": b"",
                   "in.zip": zip_of({"notes.gz": gzip.compress(b"Notes")}), "none.zip": zip_of({})})
    lines = run("load", archive, write(tmp_path / "in", data)).stderr.splitlines()
    assert [line.split(": member ")[1].split(" is skipped: ")[0] for line in lines] == [
        "link", "empty", "in.zip/notes.gz", "none.zip"]
    assert "what follows the end" in run("load", archive, "-", input=zip_of({"a": A}) + b"Notes").stderr


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zstd, lambda data: zip_of({"b": data})])
def test_compressed_data_among_plain_messages_is_named(archive, pack):
    for data in A + pack(B * 9), A + pack(B * 9) + C, A.ljust((256 << 10) - 2) + pack(B * 9):
        assert "compressed data near byte" in run("load", archive, "-", input=data, status=None).stderr


def test_a_message_whose_values_look_like_compressed_data_gets_no_warning(archive):
    assert run("load", archive, "-", input=A + bufr.message([1015], [bufr.text("PK\3\4 1AY&SY", 20)]) + B).stderr == ""


def test_a_named_container_without_messages_fails(archive, tmp_path):
    assert errors(archive, tmp_path, zip_of({"notes": b"Notes"}))[0].endswith("no METAR or TAF")


def test_a_container_that_cannot_be_read_fails_also_in_a_folder(archive, tmp_path):
    write(tmp_path / "feed/day", b"7z\xbc\xaf\x27\x1c" + bytes(100))
    assert "day: it is a 7z file" in load(archive, tmp_path / "feed", status=1)["errors"][0]


def test_an_encrypted_member_costs_no_other(archive, tmp_path):
    for name, message, options in ("a", A, []), ("b", B, ["-P", "secret"]), ("c", C, []):
        write(tmp_path / name, message)
        subprocess.run(["zip", "-q", *options, "in.zip", name], cwd=tmp_path, check=True)
    error, = errors(archive, tmp_path, (tmp_path / "in.zip").read_bytes())
    assert error.startswith("member b: it is encrypted")
    assert exported(archive) == A + C


def test_a_member_packed_by_an_unknown_method_costs_no_other(archive, tmp_path):
    data = bytearray(zip_of({"a": A, "b": B}))
    data[8] = 9  # Deflate64
    error, = errors(archive, tmp_path, data)
    assert error.startswith("member a: it can't be unpacked") and "method" in error
    assert exported(archive) == B


@pytest.mark.parametrize("pack", [
    lambda members: zip_of(members, zipfile.ZIP_STORED),
    lambda members: zip_of(members, level=0, streamed=True),
    lambda members: tar_of({name: gzip.compress(data, 0) for name, data in members.items()}),
    lambda members: tar_of({name: piped_through("zstd", "-c", "--fast=1000")(data) for name, data in members.items()})])
def test_nothing_is_loaded_from_members_that_fail_their_checksums(archive, tmp_path, pack):
    data = pack({"a": A, "b": B + NOISE, "c": C, "d": NOISE + B})
    assert data.count(B) == 2
    data = data.replace(B, report(399))
    assert [error[:9] for error in errors(archive, tmp_path, data)] == ["member b:", "member d:"]
    assert exported(archive) == A + C
    assert len(errors(tmp_path / "strict.gpkg", tmp_path, data, "--strict")) == 1
    assert exported(tmp_path / "strict.gpkg") == A


def test_nothing_is_loaded_from_the_members_of_a_stream_that_fails_its_checksum(archive, tmp_path):
    wrong = gzip.compress(tar_of({"b": B, "c": gzip.compress(C), "noise": NOISE + D}), 0).replace(B, report(399))
    error, = errors(archive, tmp_path, zip_of({"wrong.tgz": wrong, "a": A}))
    assert error == "member wrong.tgz: its gzip data is damaged, so nothing from it is loaded"
    assert exported(archive) == A


@pytest.mark.parametrize("streamed", [False, True])
def test_the_members_after_one_that_cannot_be_inflated_are_loaded(archive, tmp_path, streamed):
    data = bytearray(zip_of({"a": A, "b": B}, streamed=streamed))
    data[31] = 0b111  # a block of the reserved type
    error, = errors(archive, tmp_path, data)
    assert error.startswith("member a: it can't be unpacked")
    assert exported(archive) == B


def test_a_member_whose_header_is_damaged_is_missed(archive, tmp_path):
    data = zip_of({"a": A, "b": B, "c": C})
    second = data.index(b"PK\3\4", 1)
    assert errors(archive, tmp_path, data[:second] + b"XX" + data[second + 2:]) == [
        "the ZIP file is damaged: only 2 of its 3 members can be found"]
    assert exported(archive) == A + C


@pytest.mark.parametrize("name", [b"first", b"second"])
def test_the_plain_members_after_a_damaged_tar_header_are_loaded(archive, tmp_path, name):
    error, = errors(archive, tmp_path, tar_of({"first": A, "second": B, "third": C}).replace(name, name.upper()))
    assert "header of the tar file is damaged" in error
    assert exported(archive) == A + B + C


@pytest.mark.parametrize("pack", [zip_of, tar_of, lambda members: zip_of(members, streamed=True),
                                  lambda members: gzip.compress(tar_of(members)),
                                  lambda members: zstd(tar_of(members))])
def test_a_cut_container_fails_once_and_keeps_what_came_before(archive, tmp_path, pack):
    data = pack({"a": A, "b": B + NOISE + C})
    error, = errors(archive, tmp_path, data[:len(data) - 20_000])
    assert "cut short" in error
    assert exported(archive) == A + B


def test_a_container_that_is_cut_between_members_fails(archive, tmp_path):
    data = zip_of({"a": A, "b": B})
    for cut in data[:data.index(b"PK\3\4", 1)], data[:-30], tar_of({"a": A, "b": B})[:1024]:
        error, = errors(archive, tmp_path, cut)
        assert "cut short" in error


def test_nesting_has_a_limit(archive, tmp_path):
    def nested(data, depth):
        return nested(zip_of({"z": data}), depth - 1) if depth else data

    error, = errors(archive, tmp_path, zip_of({"deep": nested(A, 16), "fits": nested(B, 15)}))
    assert error.startswith("member deep/z/z") and "more than 16 layers" in error
    assert exported(archive) == B


def test_nested_compression_may_not_grow_without_bound(archive, tmp_path):
    data = gzip.compress(gzip.compress(bytes(20 << 20) + A))
    error, = errors(archive, tmp_path, data, env={**os.environ, "METCODES_MAX_UNPACKED_MB": "10"})
    assert "METCODES_MAX_UNPACKED_MB" in error
    assert counts(load(archive, data)) == (1, 0, 0)


@pytest.mark.skipif("METCODES_SANITIZE" in os.environ, reason="a sanitizer takes memory of its own")
def test_a_member_is_not_held_in_memory(archive):
    loader = start("load", archive, "-", "--quiet", stdin=subprocess.PIPE)
    with zipfile.ZipFile(loader.stdin, "w") as packed, packed.open("large", "w") as member:
        for _ in range(200):
            member.write(bytes(1 << 20))
        member.write(A)
        with open(f"/proc/{loader.pid}/status") as status:
            peak_kib = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    loader.communicate()
    assert (loader.returncode, exported(archive)) == (0, A)
    assert peak_kib < 100 << 10


def test_a_field_in_a_zip_file_is_loaded(archive):
    load(archive, zip_of({"mask.grb": (SAMPLES / "cloud_mask.grib2").read_bytes(), "manifest.xml": b"<manifest/>"}))
    assert values(archive, "SELECT parameter FROM grib_fields") == ["Cloud mask"]
