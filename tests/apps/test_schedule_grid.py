"""The Schedule dashboard's grids, files and other side, without a browser."""

import json
import re
from decimal import Decimal

import pytest

import ogdenkit as ok
from ogdenkit.apps import schedule
from ogdenkit.schedules.templates import STARTS
from tests.apps.test_schedule import after
from tests.paths import DATA, ROOT

ITEMS = "heads.0.items"
FACTS = {
    "claimant.sex": "female",
    "claimant.age": "40",
    "trial_date": "1/7/2025",
    "injury_date": "1/9/2022",
}


def with_table(kind="expenses"):
    page = after("new")
    page.enter(FACTS, f"head:{kind}")
    page.enter({"heads.0.interest": "none"})
    return page


def paste(page, text, row=0, column=0, grid=ITEMS):
    page.enter({}, f"paste:{grid}:{row}:{column}", text.encode())


def cells(page, column):
    return [row.get(column, "") for row in page.view["values"][ITEMS]]


def file_from(page, action):
    return page.respond({}, action, b"").download


def test_a_bad_cell_is_marked_and_costs_nothing_else():
    page = with_table()
    paste(
        page,
        "20/9/2022\tBus\t\t\t\t2.50\n\n1/1/2020\tTaxi\t\t\t\t9\n3/10/2022\tTrain\t\t\t\tten\n\tCoat\t2\t\t40\n",
    )
    assert set(page.view["errors"]) == {f"{ITEMS}.2.date", f"{ITEMS}.3.amount"}
    assert page.view["values"][f"{ITEMS}:sums"] == ["2.50", "", "", "", "80.00"]
    assert re.search(r"£82.50</strong>\s+without 2 marked rows", page.view["headline"])
    assert file_from(page, "download:.docx") is None
    page.enter({f"{ITEMS}.2.date": "1/1/2023", f"{ITEMS}.3.amount": "10"})
    assert (page.view["errors"], page.case.schedule().total) == ({}, Decimal("101.50"))


def test_a_paste_with_headings_is_read_as_a_file_is():
    page = with_table()
    paste(
        page,
        "Amount\tDetails\tDate\tWho\n£1,200.00\tRamp\t20/9/22\tJo\n(40)\tRefund\nTotal\t\t\t",
        column=3,
    )
    assert (cells(page, "date"), page.case.schedule().total) == (["20/09/2022", ""], 1_160)
    assert "Not used: Who." in page.view["values"][f"{ITEMS}:said"]
    page.enter({}, "undo")
    assert cells(page, "date") == []


def test_a_pasted_total_is_not_counted_twice():
    page = with_table()
    paste(page, "\tBus\t\t\t\t2\n\tTotal\t\t\t\t2")
    assert page.case.schedule().total == 2
    assert page.view["values"][f"{ITEMS}:said"] == ["A row of totals was not pasted: Total 2."]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a\t" * 12 + "b\n", "more columns than fit"),
        ("1/2/2023\tBus\n1/20/2023\tBus", "month first"),
        ("\tx\n" * 2_001, "2,000 rows"),
    ],
    ids=len,
)
def test_a_paste_that_cannot_be_trusted_changes_nothing(text, said):
    page = with_table()
    paste(page, text)
    assert (said in page.view["headline"], cells(page, "date")) == (True, [])


def test_sorting_is_by_value_and_turns_round():
    page = with_table()
    paste(page, "2/1/2023\tB\t\t\t\t1,000\n\tC\t\t\t\t-5\n20/12/2022\tA\t\t\t\t90")
    for column, order in (
        ("date", "ABC"),
        ("date", "BAC"),
        ("amount", "CAB"),
        ("description", "ABC"),
    ):
        page.enter({}, f"sort:{ITEMS}:{column}")
        assert "".join(cells(page, "description")) == order


def test_a_spreadsheet_becomes_a_head_and_can_be_corrected_and_removed():
    page = after("new")
    page.enter(FACTS, "items:receipts.csv", (DATA / "claims/receipts.csv").read_bytes())
    assert page.case.schedule().by_head()["past"].to_dict() == {"Receipts": Decimal("484.20")}
    page.enter({}, "items-column:3:page")
    assert (len(page.case.heads), page.case.heads[0].items[0].page) == (1, "miles")
    page.enter({}, "items-remove")
    assert page.case.heads == ()


def test_hourly_rates_are_loaded_once():
    page = with_table("care")
    page.enter(
        {"heads.0.periods.0.hours_a_week": "10", "heads.0.periods.0.rates": "Basic"}, "edit:rates"
    )
    assert "no table of hourly rates" in page.view["headline"]
    page.enter({}, "hourly:rates.csv", b"From,Basic\n2025-04-01,12")
    assert page.case.schedule().to_frame()["multiplicand"].tolist() == [6_240]


@pytest.mark.parametrize("start", STARTS)
def test_a_starting_point_works_as_soon_as_it_has_its_people(start):
    page = after(f"new:{start}")
    died = {
        "deceased.sex": "male",
        "deceased.age_at_death": "50",
        "deceased.date_of_death": "1/1/2024",
    }
    widow = {
        f"dependants.0.{k}": v
        for k, v in {"name": "A", "sex": "female", "age": "50", "relationship": "partner"}.items()
    }
    page.enter(FACTS | died | widow)
    # Bereavement alone needs no figure.
    counted = [head.kind for head in page.case.heads if not head.to_be_confirmed]
    assert counted == ["bereavement"] * (page.case.schedule().total > 0)
    if page.case.heads:
        page.enter({}, "edit:heads.0")
        page.enter({"heads.0.amount": "9,000"})
        assert page.case.schedule().by_section()["total"]["General damages"] == 9_000


def test_an_unfinished_case_is_saved_and_opened_again(tmp_path):
    page = with_table("care")
    page.enter({"heads.0.periods.0.hourly_rate": "twelve", "heads.0.narrative": "Half a thought"})
    assert page.view["unsaved"]
    name, data = file_from(page, "download:.toml")
    page.enter({})
    assert not page.view["unsaved"]
    again = schedule()
    again.enter({}, f"open:{name}", data)
    assert json.loads(again.view["draft"])["entries"] == json.loads(page.view["draft"])["entries"]
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ok.InputError, match=r"hours_a_week: This is needed.*saved unfinished"):
        ok.load_case(tmp_path / name)


def test_an_unfinished_case_opens_with_the_sums_of_its_finished_heads():
    # Example 8: earnings of 288,750, and care.
    page = after("edit:heads.1")
    page.enter({"heads.1.periods.0.amount": "lots"}, "head:one-off")
    again = schedule()
    again.enter({}, "open:half.toml", file_from(page, "download:.toml")[1])
    shown = " ".join(re.sub("<[^>]+>", " ", again.view["headline"]).split())
    assert "£288,750 so far, without what is unfinished" in shown
    assert (shown.count("£288,750.00"), shown.count("Unfinished")) == (2, 2)
    assert (again.case, file_from(again, "download:.docx")) == (None, None)


def test_a_scenario_follows_a_head_through_a_name_that_another_has():
    page = after("copy:heads.1", "add:scenarios")
    change = {"scenarios.0.changes.0.what": "Care\t\tchance", "scenarios.0.changes.0.value": "50%"}
    page.enter({"scenarios.0.omit": ["Care (2)"], **change}, "edit:heads.2")
    for name in ("Care", "Care at night"):
        page.enter({"heads.2.name": name})
    page.enter({}, "edit:heads.1")
    page.enter({"heads.1.name": "Days"})
    (scenario,) = page.case.scenarios
    assert (scenario.omit, scenario.changes[0].head) == (("Care at night",), "Days")


def test_a_message_has_the_screens_words():
    page = after("edit:heads.0")
    page.enter({"heads.0.but_for.periods.0.end": "75"})
    assert "runs past retirement" in page.view["errors"]["heads.0.but_for.periods.0.end"]
    assert not re.search(r"\w_\w", "".join(page.view["errors"].values()))


def test_the_checklist_comes_before_a_download():
    page = after(start="scottish-injury")
    assert file_from(page, "serve:.docx") is None
    page.enter({})
    assert "To check before serving" in page.charts["more"]
    assert "Download the Word file" in page.view["headline"]
    assert file_from(page, "serve:.pdf")[1].startswith(b"%PDF")


def test_the_other_side_is_known_kept_through_a_reload_and_cleared_by_a_new_case():
    page = after("tab:counter", start="modest-counter")
    page.enter({}, "counter:theirs.toml", (ROOT / "examples/modest.toml").read_bytes())
    assert re.search(
        r"Claimant \(£\).*?Defendant \(£\).*?28,006.00.*?19,349.60", page.charts["more"]
    )
    again = schedule()
    again.enter({}, "restore", page.view["draft"].encode())
    again.enter({}, "tab:counter")
    assert again.charts["more"] == page.charts["more"]
    again.enter({}, "example:child")
    again.enter({}, "tab:counter")
    assert "theirs.toml" not in again.view["headline"] + again.charts["more"]


def test_answering_pairing_and_meeting():
    page = after("answer", "remove:heads.1", "head:recurring")
    page.enter({"heads.1.periods.0.amount": "10,000", "heads.1.stance": "disputed"}, "pair:1:Care")
    page.enter({}, "tab:meeting")
    # Example 8: earnings of 288,750, and care at a multiplier of 42.75.
    assert "£2,426,250</strong> as taken" in page.view["headline"]
    page.enter({}, "take:1:50%")
    assert "£1,571,250</strong> as taken" in page.view["headline"]
    page.enter({}, "take:1:lots")
    assert "is unclear" in page.view["headline"]
    assert b"50%" in file_from(page, "download:.toml")[1]
    assert b"50%" not in file_from(page, "share:.toml")[1]
    page.enter({}, "tie")
    assert "The Pursuer claims £2,137,500" in " ".join(str(page.case.schedule()).split())
