import base64
import json
import random
import zlib

import pytest
from hypothesis import given, settings

from mmulb import InputError
from mmulb.generate import generate
from mmulb.saving.link import MOST_CHARACTERS, from_link, to_link
from mmulb.saving.samples import load_sample
from tests.awkward import lines
from tests.balances import greedy, result_of
from tests.lines import jackson


def value_of(content):
    return "1." + base64.urlsafe_b64encode(zlib.compress(content)).decode()


@settings(derandomize=True, deadline=None, max_examples=60)
@given(lines())
def test_any_line_and_balance_come_back_exactly(line):
    balance = greedy(line)
    assert from_link(to_link(line)) == (line, None)
    assert from_link(to_link(balance, base_url="https://example.org/explore")) == (line, balance)


def test_the_largest_sample_fits_with_its_chosen_balance():
    result = result_of(load_sample("washing-machine"))
    link = to_link(result, chosen=1, base_url="https://example.org/?line=old#top")
    assert link.startswith("https://example.org/?line=1.")
    assert len(link) < MOST_CHARACTERS / 2
    assert from_link(link).balance == result.balances[1]


def test_a_link_survives_line_breaks_and_a_full_stop():
    link = to_link(jackson())
    assert from_link(f" {link[:70]}\r\n{link[70:]}.").instance == jackson()


def test_a_line_that_is_too_large_is_told_to_use_the_file():
    with pytest.raises(InputError, match=r"limit is 8,000\. Send the file"):
        to_link(generate(1000, models=5))


def test_a_link_cut_anywhere_says_so():
    value = to_link(jackson()).removeprefix("?line=")
    for length in range(2, len(value)):
        with pytest.raises(InputError, match="cut off"):
            from_link(value[:length])


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("", "not a link made by mmulb"),
        ("https://example.org/?other=1", "not a link made by mmulb"),
        ("9.abcd", "newer mmulb"),
        ("1.abcdefgh", "damaged"),
        ("1." + "a" * 20_000, "longer than any"),
        (value_of(b"[1]"), "damaged"),
        (value_of(b"[" * 100_000), "damaged"),
        (value_of(b" " * 5_000_000), "expands to more than"),
    ],
    ids=range(8),
)
def test_bad_links_get_a_clear_message(link, message):
    with pytest.raises(InputError, match=message):
        from_link(link)


def test_wrong_contents_give_only_input_errors():
    value = to_link(greedy(jackson())).removeprefix("?line=1.")
    text, rng, refused = zlib.decompress(base64.urlsafe_b64decode(value + "==")), random.Random(1), 0
    for _ in range(400):
        part = packed = json.loads(text)
        while True:
            key = rng.choice(list(part) if isinstance(part, dict) else range(len(part)))
            if not (isinstance(part[key], dict | list) and part[key] and rng.random() < 0.75):
                break
            part = part[key]
        part[key] = rng.choice([None, -1, 1e400, 10**400, "x", [], {}, [[]], True, 0.5])
        try:
            from_link(value_of(json.dumps(packed).encode()))
        except InputError:
            refused += 1
    assert refused > 200
