import gzip

import pytest

import verifier
from verifier.base.errors import InputError
from verifier.base.files import FileTooLong, read_text, read_unzipped


@pytest.fixture
def file(tmp_path):
    return tmp_path / "a.mps"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_any_encoding_and_line_end_gives_the_same_text(file, encoding):
    file.write_bytes("Théorème\r\nx\r\n".encode(encoding))
    assert read_text(file, limit=None) == read_unzipped(file) == "Théorème\nx\n"


def test_the_limit_counts_bytes_and_may_be_reached(file):
    file.write_bytes("éé".encode())
    assert read_text(file, limit=4) == "éé"
    with pytest.raises(FileTooLong, match="more than 3 bytes"):
        read_text(file, limit=3)


@pytest.mark.parametrize("read", [read_unzipped, lambda path: read_text(path, limit=9)])
@pytest.mark.parametrize(
    ("name", "words"), [("gone", "Cannot read"), ("a\0b", "Cannot read"), (".", "is a folder")]
)
def test_what_cannot_be_read_is_bad_input(read, name, words, tmp_path):
    with pytest.raises(InputError, match=words):
        read(tmp_path / name)


def test_gzip_is_unpacked_only_where_it_is_asked_for(file):
    packed = gzip.compress(b"text")
    file.write_bytes(packed)
    assert read_unzipped(file) == "text" != read_text(file, limit=None)
    file.write_bytes(packed[:-5])
    with pytest.raises(InputError, match="damaged gzip"):
        read_unzipped(file)


def test_an_mps_file_may_be_larger_than_a_certificate(file):
    comments = f"* {'-' * 997}\n" * 3000
    file.write_text(f"{comments}ROWS\n N c\nCOLUMNS\n x c 1\nBOUNDS\n LO b x 7\nENDATA\n")
    assert verifier.solve(file).objective == "7"
