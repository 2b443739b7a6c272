import sys

import pytest
from reading.formats.containers import grid_of, notice_codes, rows_of


def keys_read(write, keys, encoding, **options):
    content = "key,age,qx\n" + "".join(f"{key},60,0.1\n" for key in keys.split(","))
    grid = grid_of(write(content, encoding=encoding), **options)
    return ",".join(row[0] for row in rows_of(grid)[1:]), notice_codes(grid)


@pytest.mark.parametrize(
    ("encoding", "keys"),
    [
        ("cp1251", "Москва,Тверская область"),
        ("cp1251", "мужчины,женщины"),
        ("koi8-r", "Мужчины,Женщины"),
        ("cp932", "東京都,北海道"),
        ("cp932", "男,女"),
        ("gbk", "北京,上海"),
        ("gbk", "男,女"),
        ("cp949", "서울,부산"),
        ("cp949", "남자,여자"),
        ("cp950", "臺北市,高雄市"),
        ("cp1250", "Łódź,Kraków,Śląskie"),
        ("cp1250", "Plzeňský kraj,Jihočeský kraj"),
        ("cp1250", "Győr,Hódmezővásárhely,Kőszeg"),
        ("cp1253", "Άνδρες,Γυναίκες"),
        ("cp1254", "Kadın,Eskişehir,Muğla"),
    ],
)
def test_a_code_page_is_found_and_the_guess_stated(encoding, keys, write):
    pytest.importorskip("chardetng_py")
    assert keys_read(write, keys, encoding) == (keys, {"encoding-guessed"})


@pytest.mark.parametrize(
    "keys",
    [
        "Männer,Frauen",
        "Zürich,Genève",
        "Forlì,Cantù",
        "Tromsø,Møre og Romsdal,Østfold",
        "Päijät-Häme,Åland",
        "São Paulo,POPULAÇÃO",
        "Bío-Bío,Ñuble",
        "Höfuðborgarsvæði,Þórshöfn",
        "Île-de-France,Cádiz,Thüringen,Skåne",
        "© ONS £",
        "“basic” – ‰",
    ],
)
def test_western_text_is_windows_1252(keys, write):
    pytest.importorskip("chardetng_py")
    assert keys_read(write, keys, "cp1252")[0] == keys


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_is_no_guess(encoding, write):
    assert keys_read(write, "Köln,東京", encoding) == ("Köln,東京", set())


def test_a_stated_encoding_is_no_guess(write):
    content = "key,age,qx\nKöln,60,0.1\n"
    grid = grid_of(write(content, encoding="cp850"), encoding="cp850")
    assert grid.text(1, 0) == "Köln" and not grid.notices


def test_a_stray_byte_does_not_garble_utf8(write):
    grid = grid_of(write("key\nKöln\nZürich\nGenève\n東京\n".encode() + "Köln".encode("cp1252")))
    assert [row[0] for row in rows_of(grid)] == ["key", "Köln", "Zürich", "Genève", "東京", "Köln"]
    assert notice_codes(grid) == {"encoding-guessed"}


@pytest.mark.parametrize(
    ("encoding", "keys", "code"),
    [
        ("cp1252", "Zürich,Genève", "encoding-guessed"),
        ("cp1251", "мужчины,женщины", "encoding-guessed"),
        ("cp1250", "Łódź,Kraków,Śląskie", "encoding-unknown"),
    ],
)
def test_without_the_detector_a_rare_code_page_is_asked_for(
    encoding, keys, code, write, monkeypatch
):
    monkeypatch.setitem(sys.modules, "chardetng_py", None)
    read, codes = keys_read(write, keys, encoding)
    assert codes == {code} and (read == keys) == (code == "encoding-guessed")
    assert grid_of(write(keys, encoding=encoding), encoding=encoding).notices == ()
