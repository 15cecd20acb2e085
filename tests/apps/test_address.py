"""The entries that a page keeps after the # of its address."""

import pytest

from ogdenkit import apps
from tests.paths import ROOT


def opened(make, address):
    page = make()
    page.enter({}, "address", address.encode())
    return page


@pytest.mark.parametrize(
    ("make", "entries"),
    [
        (apps.explorer, {"jurisdiction": "Singapore", "bases": ["cmi"], "disabled": True}),
        (apps.explorer, {"start": 45, "life": 30, "every": 5, "risk_of_death": True, "rate": 0}),
        (apps.compare, {"first": "SIMA03", "improve": "1%", "annual_loss": 1234.5, "end": 68}),
        (apps.award, {"age": 60, "model": "autoregressive", "periodical": "25%"}),
    ],
)
def test_a_link_gives_the_same_page(make, entries):
    page = make()
    for name, value in entries.items():
        setattr(page, name, value)
    for key in ("address", "kept"):
        other = opened(make, page.view[key])
        assert other.view["headline"] == page.view["headline"] != make().view["headline"]
        assert other.view["hints"] == page.view["hints"]


def test_a_link_keeps_the_pin():
    page = apps.explorer()
    page.enter({"rate": "-0.25"})
    page.enter({}, "pin")
    page.enter({"disabled": "yes", "annual_loss": "5000"})
    assert "−£648,350" in opened(apps.explorer, page.view["address"]).view["headline"]


def test_no_date_or_name_goes_into_an_address():
    page = apps.explorer()
    page.enter({"age_by": "dates", "born": "17/3/1972", "trial": "28/9/2020"})
    page.enter({}, "pin")
    assert page.view["address"] == "rate=-0.25&age=48.53&pin.rate=-0.25&pin.age=48.53"
    assert opened(apps.explorer, page.view["address"]).result.lump_sum == page.result.lump_sum
    page.enter({"age_by": "age", "age": "17031972", "rate": "1", "annual_loss": "Ann"}, "unpin")
    assert page.view["address"] == "age=%3F&rate=1&annual_loss=%3F"
    assert opened(apps.explorer, page.view["address"]).result is None


def test_the_rate_of_a_link_stays_with_its_jurisdiction_unless_it_differs():
    assert opened(apps.explorer, "jurisdiction=Singapore").rate == 0.025
    assert opened(apps.explorer, "jurisdiction=Singapore&rate=1").rate == 0.01


def test_what_a_page_cannot_take_from_an_address_is_named():
    page = opened(apps.explorer, "age=40&sex=x&<b>=1&bases=cmi,other")
    assert (page.age, page.bases) == (40, ("cmi",))
    assert "could not take “Sex”, &#39;&lt;b&gt;&#39; or all of “Compare”" in page.view["headline"]


def test_a_link_says_that_it_lacks_a_file():
    page = apps.compare()
    page.enter({}, "open:Ann Smith.toml", (ROOT / "examples/ogden-05.toml").read_bytes())
    assert "Smith" not in page.view["address"]
    assert "Add the file again" in opened(apps.compare, page.view["address"]).view["headline"]


def test_a_choice_in_a_link_may_have_any_capitals():
    page = opened(apps.explorer, "sex=Male&jurisdiction=scotland&disabled=YES")
    assert (page.sex, page.jurisdiction, page.disabled) == ("male", "Scotland", True)
