"""TEI and other XML give their running text."""

import pytest

from tests.documents.samples import read

CASES = {
    "<p>die Ant-\n <lb break='no'/>wort von<lb/>Meyer<pb n='2'/><fw>Brief 2</fw> kam</p>": [
        "die Antwort von Meyer kam"
    ],
    "<p>die Regie¬<lb/>rung</p>": ["die Regierung"],
    "<p>Er <choice><sic>kamm</sic><corr>kam</corr></choice> <del>nie </del>heim.</p>": [
        "Er kam heim."
    ],
    "<p>Der Preis<note n='1'><p>In Talern.</p></note> stieg<hi rend='sup'>2</hi>.</p>": [
        "Der Preis stieg.",
        "In Talern.",
    ],
    "<p><unbekannt>Meyer</unbekannt> <zwei>aus</zwei> Bremen</p>": ["Meyer aus Bremen"],
    "<sp><speaker>Anna</speaker><lg><l>Er ging</l><l>nach Haus.</l></lg></sp>": [
        "Anna",
        "Er ging nach Haus.",
    ],
    "<p><s><w>Er</w><w>ging</w>\n<w>heim</w><pc>.</pc></s></p>": ["Er ging heim."],
    "<p>Er ging <xref ref-type='bibr'>[3]</xref>ins Caf&eacute;.</p>": ["Er ging ins Café."],
    "<wer>Anna</wer>\n<was><ort>Bremen</ort> liegt an der <x>Weser</x>.</was>": [
        "Anna",
        "Bremen liegt an der Weser.",
    ],
    "<was><![CDATA[<p>Eins &amp; zwei.</p><p>Drei.</p>]]></was>": ["Eins & zwei.", "Drei."],
    "<TextBlock><TextLine><String CONTENT='die'/><SP/><String CONTENT='Ant'/><HYP/></TextLine>"
    "<TextLine><String CONTENT='wort'/></TextLine></TextBlock>": ["die Antwort"],
}


@pytest.mark.parametrize("body", CASES)
def test_the_text_reads_as_its_editor_meant(tmp_path, body):
    assert read(tmp_path / "a.xml", f"<TEI><text>{body}</text></TEI>") == CASES[body]


def test_elements_with_no_root_are_read(tmp_path):
    text = '<doc id="1">\nTitel\n\nEin Satz.\n</doc>\n<doc id="2">\nNoch einer.\n</doc>\n'
    assert read(tmp_path / "corpus", text) == ["Titel", "Ein Satz.", "Noch einer."]


def test_an_external_entity_is_not_opened(tmp_path):
    (tmp_path / "other.txt").write_text("Geheimnis")
    entity = f'<!ENTITY x SYSTEM "{(tmp_path / "other.txt").as_uri()}">'
    assert read(tmp_path / "a.xml", f"<!DOCTYPE a [{entity}]><a>Ein &x;Satz.</a>") == ["Ein Satz."]
