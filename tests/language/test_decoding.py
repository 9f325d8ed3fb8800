import pytest

from lvproof.language import InputError, decode_file, limits

TEXT = "title “Après”\nx’ = µ – x²\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "my model.lv"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert decode_file(path) == TEXT


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (bytes(64), "binary"),
        (b"\xff\xfex", "unknown encoding"),
        ("x' = α*β*x # apr".encode() + b"\xe8s", "unknown encoding"),
        ("θ' = -θ".encode("cp1253"), "not in UTF-8"),
        (b"#" * (limits.FILE_BYTES + 1), "larger than the limit"),
    ],
    ids=["image", "zeros", "cut short", "mixed", "Greek code page", "large"],
)
def test_what_is_not_text_is_refused(tmp_path, data, expected):
    (tmp_path / "m.lv").write_bytes(data)
    with pytest.raises(InputError, match=expected):
        decode_file(tmp_path / "m.lv")


@pytest.mark.parametrize("name", ["missing.lv", "."])
def test_an_unreadable_path_is_an_input_error(tmp_path, name):
    with pytest.raises(InputError, match=":1:1: cannot read the file"):
        decode_file(tmp_path / name)


@pytest.mark.parametrize(
    ("caption", "encoding", "warns"),
    [("rate β", "cp1253", True), ("うさぎ", "cp932", True), ("prey – µ", "cp1252", False)],
)
def test_letters_from_a_guessed_code_page_get_a_warning(tmp_path, caplog, caption, encoding, warns):
    (tmp_path / "m.lv").write_bytes(f'x\' = -x\ntitle "{caption}"'.encode(encoding))
    decode_file(tmp_path / "m.lv")
    assert ("m.lv:2:" in caplog.text and "Windows-1252" in caplog.text) == warns


def test_only_an_lv_file_is_told_to_use_includes(tmp_path):
    (tmp_path / "m.xml").write_bytes(b" " * (limits.FILE_BYTES + 1))
    with pytest.raises(InputError, match="annotations"):
        decode_file(tmp_path / "m.xml")


@pytest.mark.parametrize(("encoding", "word"), [("windows-1251", "Меза"), ("Shift_JIS", "捕食者")])
def test_xml_is_read_in_the_encoding_that_it_declares(tmp_path, encoding, word):
    text = f"<?xml version='1.0' encoding='{encoding}'?>\n<notes>{word}</notes>"
    (path := tmp_path / "model.xml").write_bytes(text.encode(encoding))
    assert decode_file(path) == text
