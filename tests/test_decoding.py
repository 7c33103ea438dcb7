import pytest

from grader.decoding import decode
from grader.errors import PolhodeError

TEXT = "id,name\n1,José ω\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_form_of_unicode_reads_alike(codec, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(codec), "f") == TEXT


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp1252", "José Muñoz, Zoë O’Brien, Søren Müller, François"),
        ("cp1250", "Antonín Dvořák, Łukasz Wałęsa"),
        ("mac_roman", "José Muñoz, Jürgen Müller, François"),
        ("cp850", "José Muñoz, Jürgen Müller, François"),
        ("cp1254", "Ayşe Yılmaz, İpek Öztürk, Çağrı"),
        ("cp1251", "Иван Петров, Юлия Чайковская, Сергей Яковлев"),
    ],
)
def test_a_code_page_is_told_from_the_words(codec, names):
    assert decode(f"name\n{names}\n".encode(codec), "f") == f"name\n{names}\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"name\n" + "Иван".encode("cp1251"), "line 2: It is not UTF-8"),
        (b"\xef\xbb\xbfa\nb\xff\n", "line 2: It begins as UTF-8"),
    ],
)
def test_what_cannot_be_told_is_refused(data, message):
    with pytest.raises(PolhodeError, match=message):
        decode(data, "f")
