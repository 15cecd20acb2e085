"""The Schedule neither loses work nor changes a figure behind the drafter's back."""

import json

import ogdenkit as ok
from ogdenkit import apps
from ogdenkit.schedules.casefile import read_case
from tests.apps.test_files_on_pages import saved, text
from tests.paths import DATA, ROOT
from tests.schedules.cases import case, yearly

BASE = ok.load_case(DATA / "files/base-case.toml")


def with_table(kind="expenses"):
    page = apps.schedule(BASE)
    page.enter({}, f"head:{kind}")
    return page


def pasted(page, cells):
    page.enter({}, "paste:heads.0.items:0:0", cells.replace("|", "\t").encode())
    return page.case.schedule().by_head()["past"].sum()


def entries(page):
    return json.loads(page.view["draft"])["entries"]


def test_a_paste_is_read_as_a_file_is():
    assert pasted(with_table(), "Date|Description|Qty|Price\n4/3/2024|Physio|6|50.00") == 300
    assert pasted(with_table(), "4/3/2024|Taxi|25\n15/3/2024|Bus|4") == 29


def test_a_question_about_a_paste_is_answered_on_the_screen():
    page = with_table()
    assert pasted(page, "Date|Description|Amount|VAT\n4/3/2024|Rail|100|20") == 0
    assert "Is “VAT” to be added? The VAT should be added" in text(page)
    assert "--column" not in text(page)
    page.enter({}, "pasted-answer:0")
    assert page.case.schedule().by_head()["past"].sum() == 120
    assert "to be added" not in text(page)


def test_a_file_that_suits_the_open_list_fills_it():
    page = with_table("equipment-list")
    page.enter({}, "items:aids.csv", b"Item,Cost\nChair,500")
    assert [(head.kind, head.items[0].cost) for head in page.case.heads] == [
        ("equipment-list", 500)
    ]
    again = read_case("a.toml", saved(page, "download:.toml")[1])
    assert again.understanding[0].used == {"Item": "description", "Cost": "cost"}


def test_a_scenarios_change_stays_with_its_period():
    periods = [{"amount": 100 * n, "start": 35 + n, "end": 36 + n} for n in range(1, 5)]
    changes = [{"head": "Loss", "key": f"periods[{n}].amount", "value": "7"} for n in (1, 3)]
    head = {"kind": "recurring", "name": "Loss", "periods": periods}
    page = apps.schedule(case(head, scenarios=[{"name": "Less", "changes": changes}]))
    page.enter({}, "edit:heads.0")
    for action in ("remove:heads.0.periods.0", "insert:heads.0.periods.0"):
        page.enter({}, action)
        assert [each.key for each in page.case.scenarios[0].changes] == ["periods[2].amount"]


def test_a_scenario_says_that_a_sum_allowed_stands():
    head = yearly({"amount": 100}, name="Loss", allowed=500)
    changes = [{"head": "Loss", "key": "amount", "value": "7"}]
    page = apps.schedule(
        case(head, side="defendant", scenarios=[{"name": "Less", "changes": changes}])
    )
    page.enter({}, "tab:what-if")
    assert "Loss has a sum allowed, which stands" in page.charts["more"]


def test_the_drafters_own_tick_stays():
    page = apps.schedule(BASE)
    page.enter({}, "head:lump-sum")
    page.enter({"heads.0.to_be_confirmed": True})
    page.enter({"heads.0.amount": "100"})
    assert entries(page)["heads"][0]["to_be_confirmed"] is True


def test_bereavement_counts_with_no_amount():
    page = apps.schedule()
    page.enter({}, "new:dependency")
    (head,) = (each for each in entries(page)["heads"] if each["kind"] == "bereavement")
    assert not head.get("to_be_confirmed")


def test_the_case_just_opened_is_answered_and_is_saved_with_the_answer():
    page, claim = apps.schedule(), ok.example_case("modest").schedule().total
    assert "An example." in text(page)
    page.enter({}, "counter:modest.toml", (ROOT / "examples/modest.toml").read_bytes())
    page.enter({}, "answer")
    assert (page.case.claimed.total, "An example." in text(page)) == (claim, False)
    again = apps.schedule()
    again.enter({}, "open:answer.toml", saved(page, "download:.toml")[1])
    assert saved(again, "scott:.docx")[0].endswith("scott-schedule.docx")
    assert b"other_side" not in saved(again, "share:.toml")[1]
