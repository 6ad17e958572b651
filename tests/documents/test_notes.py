"""Note marks leave the sentence, notes come apart from it, and hidden text is not read."""

import pytest

from tests.documents.samples import docx, odt, read


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


RAISED = '<w:vertAlign w:val="superscript"/>'


@pytest.mark.parametrize(
    "mark",
    [
        "<sup>4</sup>",
        "<sup>3, 7</sup>",
        "<sup>b</sup>",
        ' <sup><a href="#n">4</a></sup>',
        '<a href="#n"><sup>4</sup></a>',
        ' <a href="notes.html#n">[4]</a>',
        '<a role="doc-noteref" href="n.html">iv</a>',
        '<span style="vertical-align: super">*</span>',
    ],
)
def test_html_note_marks_are_left_out(tmp_path, mark):
    markup = f"<p>Le prix du grain{mark} baisse.{mark} Il monte.</p>"
    assert read(tmp_path / "a.html", markup) == ["Le prix du grain baisse. Il monte."]


def test_html_keeps_powers_ordinals_and_links_and_moves_a_note_out(tmp_path):
    markup = (
        "<p>Le 1<sup>er</sup> mai, M<sup>me</sup> Roy<span class='sidenote'>Une voisine du port."
        "</span> vend 3 km<sup>2</sup>, voir page <a href='#p'>3</a>.</p>"
    )
    assert read(tmp_path / "a.html", markup) == [
        "Le 1er mai, Mme Roy vend 3 km², voir page 3.",
        "Une voisine du port.",
    ]


def test_docx_note_marks_are_left_out_however_they_were_made(tmp_path):
    body = (
        run("Le blé")
        + run("1", RAISED)
        + run("2", RAISED)
        + run(" du XIX")
        + run("e", RAISED)
        + run(" siècle")
        + run("3", '<w:rStyle w:val="Appel"/>')
        + '<w:r><w:footnoteReference w:customMarkFollows="1" w:id="2"/><w:t>*</w:t></w:r>'
        + run(" baisse.")
    )
    content = docx(
        f"<w:p>{body}</w:p>",
        styles=f'<w:style w:styleId="Haut"><w:rPr>{RAISED}</w:rPr></w:style>'
        '<w:style w:styleId="Appel"><w:basedOn w:val="Haut"/></w:style>',
        footnotes=f"<w:footnote><w:p>{run('Voir plus bas.')}</w:p></w:footnote>",
    )
    assert read(tmp_path / "a.docx", content) == ["Le blé du XIXe siècle baisse.", "Voir plus bas."]


def test_docx_hidden_text_and_deleted_paragraph_marks(tmp_path):
    shown, style = '<w:vanish w:val="0"/>', '<w:pStyle w:val="Secret"/>'
    body = (
        f"<w:p><w:pPr><w:rPr><w:del/></w:rPr></w:pPr>{run('Il pose le colis ')}</w:p>"
        f"<w:p>{run('caché ', '<w:vanish/>')}{run('devant la porte.', shown)}</w:p>"
        f"<w:p><w:pPr>{style}</w:pPr>{run('Consigne.')}</w:p>"
        f'<w:p><w:pPr><w:framePr w:dropCap="drop"/></w:pPr>{run("M")}</w:p>'
        f"<w:p>{run('aintenant.', '<w:rPrChange><w:rPr><w:vanish/></w:rPr></w:rPrChange>')}</w:p>"
    )
    styles = '<w:style w:styleId="Secret"><w:rPr><w:vanish/></w:rPr></w:style>'
    assert read(tmp_path / "a.docx", docx(body, styles=styles)) == [
        "Il pose le colis devant la porte.",
        "Maintenant.",
    ]


def test_odt_notes_comments_changes_and_hidden_text(tmp_path):
    styles = "".join(
        f'<style:style style:name="{name}"><style:text-properties {setting}/></style:style>'
        for name, setting in (("T1", 'text:display="none"'), ("T2", 'style:text-position="super"'))
    )
    body = (
        "<text:tracked-changes><text:p>Effacé.</text:p></text:tracked-changes>"
        "<text:p>Le blé<text:note><text:note-citation>1</text:note-citation><text:note-body>"
        "<text:p>Voir plus bas.</text:p></text:note-body></text:note><text:s/>baisse"
        '<text:span text:style-name="T2">2</text:span><text:span text:style-name="T1"> peu'
        "</text:span><office:annotation><text:p>Sûr ?</text:p></office:annotation>.</text:p>"
    )
    assert read(tmp_path / "a.odt", odt(body, styles)) == ["Le blé baisse.", "Voir plus bas."]
