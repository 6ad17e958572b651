"""The HTML report, read and corrected in a real Chromium."""

import json
from importlib.util import find_spec

import pytest

from ppharvest.attachment.corrections import Correction, Corrections, Mention, read_corrections
from tests.reports.chromium import BROWSER, DRIVER, set_screen, start_chromium
from tests.reports.samples import corpus, documents, sentence, write_page
from tests.support import require

require(BROWSER and DRIVER and find_spec("selenium"), "needs chromium, chromedriver and selenium")

from selenium.webdriver import ActionChains, Keys  # noqa: E402
from selenium.webdriver.support.ui import Select, WebDriverWait  # noqa: E402

# The harvest moved the first PP from `tasses` to `range`.
BEFORE = [(3,), (1,), (4,), (1,)]


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("chromium")


@pytest.fixture(scope="module")
def browser(downloads):
    with start_chromium(downloads) as started:
        yield started


class Page:
    def __init__(self, browser):
        self.browser = browser

    def one(self, selector):
        return self.browser.find_element("css selector", selector)

    def all(self, selector):
        return self.browser.find_elements("css selector", selector)

    def texts(self, selector):
        return [found.text for found in self.all(selector)]

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def order(self, value):
        Select(self.one("#order")).select_by_value(value)

    def focus(self):
        return self.browser.switch_to.active_element.accessible_name

    def wait(self, condition):
        return WebDriverWait(self.browser, 30, 0.05).until(lambda _: condition())


@pytest.fixture
def visit(browser, tmp_path):
    def load(sentences, counted=None, before=None, width=1100, order="text", **totals):
        set_screen(browser, width, 800)
        browser.get_log("performance")
        browser.get(write_page(tmp_path, sentences, counted or corpus(), before, **totals).as_uri())
        page = Page(browser)
        if order:
            page.order(order)
        return page

    yield load
    assert browser.get_log("browser") == []


def test_the_summary_tells_where_pages_came_from_and_why_some_were_skipped(visit):
    page = visit(documents(), before=BEFORE, queries=1234)
    assert "queries\n1,234" in page.one("#totals").text
    page.one("summary").click()
    assert page.texts("#tallies li") == ["example.org\n1", "forbidden by robots.txt\n2"]


def test_sentences_keep_their_spelling_and_each_candidate_has_an_arc(visit):
    page = visit(documents())
    assert page.texts(".text")[2].startswith("Paul parle du jardin de Léa à Paul.")
    assert (len(page.all(".arc:not(.pruned)")), len(page.all(".arc.pruned"))) == (4, 4)


def test_a_click_shows_the_evidence(visit):
    sentences = documents()
    sentences[0].pps[0].winner.reasons = (("head and preposition", 3.24), ("similar nouns", -0.3))
    page = visit(sentences, before=BEFORE)
    page.one(".pp").click()
    assert page.one(".why").text.endswith("rival: head and preposition +3.2; similar nouns −0.3")
    assert page.texts("tbody tr:first-child td")[:5] == [
        "95%",
        "near",
        "4",
        "4 (3 sure)",
        "3 (3 sure)",
    ]
    assert "before the harvest: tasses" in page.texts(".badge")
    assert "On range tout dans un placard." in page.texts(".quote")
    assert page.texts(".quote mark")[:2] == ["range", "dans"]
    assert page.one(".examples a").get_attribute("href") == "https://example.org/page"


def test_filters_and_order(visit):
    page = visit(documents(), before=BEFORE)

    def shown():
        return [text[0] for text in page.texts(".origin")], page.texts(".pp:not(.filtered)")

    page.order("doubtful")
    assert shown()[0] == ["3", "1", "2"]
    page.one("#changed").click()
    assert shown() == (["1"], ["dans"])
    page.one("#changed").click()
    Select(page.one("#preposition")).select_by_value("de")
    assert shown() == (["3"], ["du", "de"])
    Select(page.one("#confidence")).select_by_visible_text("Under 90%")
    assert shown() == (["3"], ["de"])
    page.one("#search").send_keys("LEA A")
    assert page.one("#count").text == "1 PP in 1 sentence"
    page.one("#search").send_keys("z")
    assert page.one("#count").text == "No sentence matches."


def saved(page, downloads):
    path = downloads / "corrections.json"
    page.wait(lambda: path.exists() and path.stat().st_size)
    corrections = read_corrections(path)
    path.unlink()
    return corrections


def test_a_correction_made_by_keyboard_alone_is_applied_to_a_new_run(visit, downloads):
    page = visit(documents())
    for _ in range(10):
        if not page.focus().startswith("dans placard"):
            page.press(Keys.TAB)
    page.press(Keys.ARROW_DOWN, Keys.ARROW_RIGHT, Keys.ARROW_RIGHT)
    assert page.focus() == "à Paul, attached to parle"
    page.press(Keys.ENTER, Keys.TAB, Keys.ARROW_DOWN, Keys.ESCAPE)
    assert page.focus() == "à Paul, attached to jardin"
    assert not page.all(".evidence")
    page.one("#save").send_keys(Keys.ENTER)

    again = documents()
    saved(page, downloads).apply(again)
    assert [pp.winner.head for one in again for pp in one.pps] == [1, 1, 4, 4]


def test_any_word_can_be_the_head_and_earlier_corrections_are_saved_again(visit, downloads):
    sentences = documents()
    earlier = Correction(sentences[0].text, Mention("placard", 1), Mention("tasses", 1))
    Corrections([earlier]).apply(sentences)
    page = visit(sentences)
    page.all(".pp")[1].click()
    assert page.texts(".actions option") == ["choose…", "Paul", "de", "à", "Paul (2)"]
    Select(page.one(".actions select")).select_by_visible_text("Paul")
    page.one(".attach").click()
    assert page.one("#save").text == "Save 2 answers"
    page.one("#save").click()

    again = documents()
    saved(page, downloads).apply(again)
    assert (again[0].pps[0].winner.note, again[2].pps[0].winner.head) == ("corrected", 0)
    page.one(".undo").click()
    assert page.one("#save").text == "Save 1 answer"


def test_the_pp_that_settles_most_comes_first_and_can_be_confirmed(visit, downloads):
    def written():
        lone = sentence("Paul dort avec Léa sous tente.", (4, 5, {1: 0.51, 3: 0.49}))
        texts = (f"{name} range les tasses dans le placard." for name in ("Léa", "Zoé", "Max"))
        return [lone, *(sentence(text, (4, 6, {1: 0.7, 3: 0.3})) for text in texts)]

    page = visit(written(), order=None)
    assert page.texts(".question")[0] == "Question 1: what does “dans le placard” attach to?"
    assert page.texts(".origin")[-1].startswith("1 ")
    page.one(".asked").click()
    page.one(".confirm").click()
    assert "confirmed" in page.texts(".badge")
    page.one(".asked").send_keys(Keys.ARROW_DOWN)
    page.press("c")
    assert page.one("#save").text == "Save 2 answers"
    page.one("#save").click()

    again = written()
    saved(page, downloads).apply(again)
    assert sorted(one.pps[0].winner.note for one in again) == ["", "", "confirmed", "confirmed"]


def test_a_stranded_preposition_and_a_pp_with_no_head_can_be_corrected(visit):
    headless = sentence("Pour Léa tout dort.", (0, 1, {}))
    page = visit([sentence("Léa il parle de.", (3, 0, {0: 1.0})), headless])
    page.one(".pp").click()
    assert page.texts(".phrase")[0] == "Léa … de"
    assert page.texts(".actions option") == ["choose…", "il", "parle"]
    page.all(".pp")[1].click()
    Select(page.one(".actions select")).select_by_visible_text("dort")
    page.one(".attach").click()
    assert page.one("#save").text == "Save 1 answer"


def test_markup_and_addresses_in_text_do_nothing_and_nothing_is_requested(visit, browser):
    markup = "</script><script>document.title='ran'</script><img/src=x/onerror=alert(1)><!--"
    text = f"{markup} range \x1b[31m$data dans <b>x</b>"
    counted = [sentence(f"On range tout dans <i>{markup}", (3, 4, {1: 1.0}), source="javascript:1")]
    page = visit([sentence(text, (3, 4, {1: 0.6, 0: 0.4}), source=markup)], counted)
    page.one(".pp").click()
    assert page.one(".text").get_attribute("textContent").strip().startswith(text)
    assert "javascript:1" in page.one(".examples").text
    assert not page.all("main img, main b, main i, main script, a")
    assert browser.title != "ran"
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    requests = [one["params"] for one in events if one["method"] == "Network.requestWillBeSent"]
    own = [one["request"]["url"] for one in requests if one["documentURL"] == browser.current_url]
    assert [url for url in own if not url.startswith("data:")] == [browser.current_url]


def test_on_a_narrow_screen_arcs_cross_lines_and_nothing_overflows(visit, browser):
    text = "Léa range " + "de très grandes tasses " * 6 + "dans le placard."
    page = visit([sentence(text, (26, 28, {1: 0.9, 25: 0.1}), source="a/" * 80)], width=360)
    page.one(".pp").click()
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    assert len(page.all(".arc.kept .stroke")) == 2
    tip, head = page.one(".arc.kept .tip").rect, page.all(".run")[1].rect
    assert head["x"] < tip["x"] < head["x"] + head["width"]
    assert abs(tip["y"] + tip["height"] - head["y"]) < 4


def test_a_long_report_is_drawn_as_it_is_scrolled(visit, browser):
    page = visit([one for _ in range(100) for one in documents()])
    drawn = len(page.all("article"))
    assert page.one("#count").text == "400 PPs in 300 sentences"
    assert drawn < 100
    browser.execute_script("scrollTo(0, document.body.scrollHeight)")
    page.wait(lambda: len(page.all("article")) > drawn)
