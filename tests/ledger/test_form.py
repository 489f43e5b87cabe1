"""The real notebooks keep their form, and the ledger keeps its ids."""

import re
from pathlib import Path

import pytest

from tyclv_support.claims import recorded_ledger
from tyclv_support.ledger.prose import cells, markdown_cells, passages
from tyclv_support.sources import notebook_scripts

LEDGER = {entry.id: entry for entry in recorded_ledger()}
PASSAGES = passages(notebook_scripts())
OUR_NUMBER = r"(?:Proposition|Theorem) [\dA-C]\.\d+"
each_notebook = pytest.mark.parametrize("script", notebook_scripts(), ids=lambda script: script.stem)


def test_every_released_id_is_still_claimed():
    assert set(Path(__file__).with_name("released_ids.txt").read_text().split()) - set(LEDGER) == set()


def test_our_results_have_numbers_of_their_own():
    labels = [p.label for id, p in PASSAGES.items() if id.startswith("companion.") and LEDGER[id].label]
    numbers = [re.match(OUR_NUMBER, label) for label in labels]
    assert all(numbers), labels
    assert len({number[0].split()[1] for number in numbers}) == len(numbers)


@each_notebook
def test_a_mention_of_our_result_links_to_that_result(script):
    text = " ".join(" ".join(markdown_cells(script)).split())
    for number, id in re.findall(rf"\[({OUR_NUMBER})\]\([^)#]*#claim-(companion\.[^)]+)\)", text):
        assert re.match(rf"{re.escape(number)}\b", LEDGER[id].label), (number, id)
    assert re.findall(r"(?<![\[*])Propositions? [\dA-C]\.\d+", text) == []


@each_notebook
def test_no_id_shows_in_prose(script):
    text = re.sub(r"<!--.*?-->|<a id=[^>]+>|\]\([^)]+\)", "", " ".join(markdown_cells(script)), flags=re.S)
    assert re.findall(r"\b(?:tomato|tomato-\w+|chagas|sis|companion)\.\w+", text) == []


@each_notebook
def test_claims_are_made_in_check_cells(script):
    assert [h for h, code in cells(script) if "claim(" in code and '"check"' not in h] == []


def test_an_argument_or_a_refutation_is_written_in_markdown():
    claims = [entry for entry in LEDGER.values() if not entry.reading_of]
    in_need = [e.id for e in claims if e.basis == "argued" or e.verdict in ("fails", "vacuous")]
    assert [id for id in in_need if id not in PASSAGES] == []
