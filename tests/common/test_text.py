import gzip

import pytest

from diogenes.common import text
from diogenes.common.errors import InputError
from diogenes.common.text import read_text


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, caplog, encoding, line_end):
    path = tmp_path / "file"
    path.write_bytes(f"a{line_end}Zürich €{line_end}".encode(encoding))
    assert read_text(path) == "a\nZürich €\n"
    assert ("Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "data",
    [
        "Zu\u0308rich\xa0é\n".encode(),
        "Zürich ".encode() + "é\n".encode("cp1252"),
        "```yaml\r\nZürich é\r\n```\r\n".encode(),
    ],
)
def test_text_that_looks_the_same_reads_the_same(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    assert read_text(tmp_path / "file").strip() == "Zürich é"


def test_a_declared_encoding_needs_no_warning(tmp_path, caplog):
    content = '<?xml version="1.0" encoding="koi8-r"?><a>мир</a>'
    (tmp_path / "file").write_bytes(content.encode("koi8-r"))
    assert read_text(tmp_path / "file") == content
    assert not caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (bytes(range(256)), "binary"),
        (bytes(100), "binary"),
        (gzip.compress(b"a b", mtime=0), "gzip"),
        ("ab".encode("utf-16")[:-1], "damaged UTF-16"),
        (b"a" * 10_000, "limit of 5,000 bytes"),
    ],
    ids=range(5),
)
def test_what_is_not_text_is_refused(tmp_path, monkeypatch, data, message):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 5000)
    (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "file")


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
