"""Lists of addresses, as people keep them: plain, as tables and as Markdown."""

import pytest

from ppharvest.errors import InputError
from ppharvest.harvester.sources.url_list import read_url_list


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_url_list_is_read_as_people_save_it(tmp_path, encoding, end):
    lines = ["http://a.example/été#haut\u00a0", "", "# à lire", '"https://B.example/a b";', "oups"]
    (file := tmp_path / "list.txt").write_bytes(end.join(lines).encode(encoding))
    warnings = []
    found = list(map(str, read_url_list(file, warnings.append)))
    assert found == ["http://a.example/%C3%A9t%C3%A9", "https://b.example/a%20b"]
    assert warnings == [f"{file}, line 5: not a web address; the line is left out."]


def test_a_url_list_with_no_address_is_refused(tmp_path):
    (file := tmp_path / "list.txt").write_text("www.example.org\n")
    with pytest.raises(InputError, match="no web address"):
        read_url_list(file, pytest.fail)


A, B = "http://a.example/a.txt", "https://b.example/wiki/Cave_(vin)"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.txt", f"{A},Pressoir,2020\n{B};Cave à vin"),
        ("list.txt", f"{A},12/03/2020\n{B},{A}"),
        ("list.txt", f"[Pressoir]({A})\n- [Cave]({B} 'titre')"),
        ("list.txt", f"Voir ({A}).\n<{B}>"),
        ("list.txt", f"url,file\n{A},a_1.pdf\n{B},b/c"),
        ("list.csv", f"{A},a_1.pdf\n{B},b/c"),
        ("list.csv", f'sep=;\ntitre;adresse\n"Pressoir; cuve";{A};x=1\n;;\nCave;"{B}";'),
        ("list.tsv", f"titre\tadresse\nPressoir, cuve\t{A}\nCave\t{B}\t3"),
        ("list.md", f"# Liens\n\nDeux pages :\n[{B}]({A}) et [cave](<{B}>) ![]({A}.png)"),
        ("list.md", f"| titre | adresse |\n|---|---|\n|Pressoir|{A}|\n| Cave | **{B}** |"),
        ("list.md", f"[1]: {A}\n[![]({A}.png) cave](https://b.example/wiki/Cave_\\(vin\\))"),
    ],
)
def test_rows_and_links_give_their_addresses_alone(tmp_path, name, text):
    (file := tmp_path / name).write_text(text, "utf-8")
    assert list(map(str, read_url_list(file, pytest.fail))) == [A, B]


@pytest.mark.parametrize(
    "address",
    [
        "https://a.example/wiki/Paris,_Texas",
        "https://a.example/0,1518,123,00.html",
        "https://a.example/page;jsessionid=12",
        "https://a.example/map/@48.85,2.35",
        "https://a.example/?ids=1,2,3",
        "https://a.example/wiki/Jr.",
    ],
)
def test_an_address_keeps_its_own_punctuation(tmp_path, address):
    (file := tmp_path / "list.txt").write_text(address)
    assert list(map(str, read_url_list(file, pytest.fail))) == [address]
