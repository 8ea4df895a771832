import pytest

from core.errors import InputError
from core.files.text import LARGEST_FILE_BYTES, decode, numbered_lines, read_text

TEXT = 'power = "310 µW"\n# at 23 °C\n'


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding",
    [
        "utf-8",
        "utf-8-sig",
        "utf-16",
        "utf-16-le",
        "utf-16-be",
        "utf-32",
        "utf-32-le",
        "utf-32-be",
        "cp1250",
        "cp1251",
        "cp1252",
        "cp437",
        "cp850",
        "mac-roman",
    ],
)
def test_every_encoding_and_line_end_gives_the_same_value(encoding, line_end):
    text = decode(TEXT.replace("\n", line_end).encode(encoding))
    assert text.startswith('power = "310 µW"\n# at 23 ')
    assert text.count("\n") == 2


@pytest.mark.parametrize(("text", "encoding"), [("310 μW", "cp932"), ("200 Ω", "cp1253")])
def test_code_pages_that_the_symbols_give_away(text, encoding):
    assert decode(text.encode(encoding)) == text


def test_padding_at_the_end_is_dropped():
    assert decode(TEXT.encode() + b"\x1a\0\0") == TEXT


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", TEXT.encode("utf-16")[:-1]])
def test_what_is_not_text_is_refused(data):
    with pytest.raises(InputError, match="UTF-8"):
        decode(data)


def test_a_missing_file_a_folder_and_a_huge_file_are_named(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(LARGEST_FILE_BYTES + 1)
    for name, cause in (("none.csv", "does not exist"), ("", "folder"), ("huge.csv", "100 MB")):
        with pytest.raises(InputError, match=f"{name}.*{cause}"):
            read_text(tmp_path / name)


def test_lines_are_numbered_as_an_editor_does():
    assert list(numbered_lines("\na\r\n\r\nb\x85c\rd")) == [(2, "a"), (4, "b\x85c"), (5, "d")]
