"""Made-up students, who work from their own notebook with the printed tables and a calculator.

Nothing here uses the package: the facts are read from the notebook's text, and the cells from the
CSV copies of the book. A slip is made by name, as in `work(notebook, "sex")`.
"""

import csv
import json
import math
import re
from decimal import ROUND_HALF_UP, Decimal
from functools import cache

from tests.paths import ROOT

RETIREMENT_AGES = (50, 55, 60, 65, 68, 70, 75, 80)
LEVELS = {"None": "1", "A levels": "2", "A degree": "3"}


@cache
def rows(name):
    with (ROOT / f"tables/ogden/8th/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@cache
def cells():
    return {
        (int(row["table"]), int(row["age"]), Decimal(row["rate_percent"])): row["multiplier"]
        for row in rows("multipliers")
    }


def to(places, figure):
    return Decimal(figure).quantize(Decimal(10) ** -places, ROUND_HALF_UP)


def facts_in(notebook):
    text = "\n".join("".join(cell["source"]) for cell in notebook["cells"])
    return dict(re.findall(r"^\| (.+?) \| (.+) \|$", text, re.M))


class Desk:
    def __init__(self, notebook, slips):
        self.facts, self.slips = facts_in(notebook), slips
        person = self.facts.get("Claimant") or self.facts.get("Deceased", "")
        self.sex = "female" if person.endswith("female") != ("sex" in slips) else "male"
        if "Age at trial" in self.facts:
            self.age = int(self["Age at the injury" if "age" in slips else "Age at trial"])
        self.rate = self["Discount rate"] if "Discount rate" in self.facts else None

    def figures(self, label):
        return [
            Decimal(x.replace(",", ""))
            for x in re.findall(r"-?\d(?:[\d,.]*\d)?", self.facts[label])
        ]

    def __getitem__(self, label):
        return self.figures(label)[-1]

    def table(self, kind, rate=None):
        number = {"life": 1, "to": 3, "from": 19}[kind] + (self.sex == "female")
        if kind != "life":
            number += 2 * RETIREMENT_AGES.index(self["Retirement age"])
        return Decimal(cells()[number, self.age, self.rate if rate is None else rate])

    def factor(self, disabled):
        wanted = self.sex, disabled, "yes", LEVELS[self.facts["Highest qualification"]]
        (found,) = (
            row["factor"]
            for row in rows("reduction-factors")
            if (row["sex"], row["disabled"], row["employed"], row["level"]) == wanted
            and int(row["age_from"]) <= self.age <= int(row["age_to"])
        )
        return Decimal(found)

    def early_death(self, table, age, years):
        column = {
            int(row["age"]): Decimal(row["factor"])
            for row in rows("tables-e-and-f")
            if (row["table"], row["sex"], int(row["years"])) == (table, self.sex, years)
        }
        low = age - age % 5
        return to(2, column[low] + (column[low + 5] - column[low]) * (age - low) / 5)

    def careers(self):
        multiplier = self.table("life" if "life" in self.slips else "to")
        pay = self.figures("Yearly pay but for the injury")[0 if "gross" in self.slips else 1]
        factors = self.factor("no"), self.factor("yes")
        used = (1, 1) if "factor" in self.slips else factors
        used = (used[0], used[0]) if "one factor" in self.slips else used
        but_for = to(0, pay * to(2, multiplier * used[0]))
        residual = to(0, self["Yearly pay from the trial"] * to(2, multiplier * used[1]))
        return [multiplier, factors[0], but_for, factors[1], residual]

    def assignment_1(self):
        life, pension = self.table("life"), self.table("from")
        life += Decimal("0.37") * ("misread" in self.slips)
        care, lost = self["Yearly cost of care"], self["Yearly pension lost"]
        return [self.table("life", 0), life, to(0, care * life), pension, to(0, lost * pension)]

    def assignment_2(self):
        found = self.careers()
        return [*found, found[2] - found[4]]

    def assignment_3(self):
        year = self["Date of the injury" if "old rate" in self.slips else "Date of the trial"]
        scots = self.facts["Jurisdiction"] == "Scotland"
        self.rate = Decimal("2.5" if year < 2017 else "-0.75" if scots or year < 2019 else "-0.25")
        care, life = self["Yearly cost of care"], self.table("life")
        other = self.table("life", self["The rate that the defendant would prefer"])
        years = float(self["Years left to live, on the defendant's evidence"])
        force = math.log(1 + float(self.rate) / 100)
        term = to(2, (1 - math.exp(-force * years)) / force)
        award, fall = to(0, care * life), to(0, care * life) - to(0, care * other)
        return [self.rate / 100, life, award, fall, term, to(0, care * term)]

    def assignment_4(self):
        died, years = int(self["Age at death"]), int(self["Years from the death to the trial"])
        his, hers = self["The deceased's yearly pay"], self["The partner's yearly pay"]
        yearly = to(0, (his + hers) * 2 / 3 - hers)
        e, f = (1 if "E and F" in self.slips else self.early_death(t, died, years) for t in "EF")
        self.age = died + years
        factor = self.factor("no")
        self.age = died if "age" in self.slips else self.age
        multiplier = self.table("to")
        future = yearly * to(2, to(2, multiplier * factor) * f)
        return [yearly, to(0, yearly * years * e), multiplier, factor, to(0, future)]

    def assignment_5(self):
        """Nothing is rounded until the end."""
        age, lived, deaths, level, slope, b, drift, years = (
            float(self[k]) for k in list(self.facts)[1:]
        )
        force = math.exp(level + slope * (age + 0.5 * ("half year" not in self.slips)))
        expected = force * lived
        chance, later = 1 - math.exp(-force), force * math.exp(b * drift * years)
        z = (deaths - expected) / math.sqrt(expected)
        return [
            to(2, x)
            for x in (1e3 * deaths / lived, 1e3 * force, expected, z, 1e3 * chance, 1e3 * later)
        ]

    def assignment_6(self):
        years = self["Age at trial"] - self["Age at the injury"]
        past = self["Yearly pay but for the injury"] * years
        rate = self["The court's full rate of interest"] / (
            100 if "full rate" in self.slips else 200
        )
        interest, careers = to(0, past * rate * years), self.careers()
        care = self["Yearly cost of care until retirement"] * careers[0]
        care = to(
            0,
            care + self["Yearly cost of care after retirement"] * (self.table("life") - careers[0]),
        )
        total = self["General damages"] + past + interest + careers[2] - careers[4] + care
        kept, paid = (
            1 - self["The claimant's share of the blame"] / 100,
            self["Interim payment already made"],
        )
        due = (total - paid) * kept if "order" in self.slips else total * kept - paid
        return [past, interest, *careers, care, total, to(0, due)]


def work(notebook, *slips):
    """Each answer, by its question's label."""
    number = re.match(r"# Assignment (\d)", "".join(notebook["cells"][0]["source"]))[1]
    answers = getattr(Desk(notebook, slips), f"assignment_{number}")()
    return {f"{number}{letter}": each for letter, each in zip("abcdefghij", answers, strict=False)}


def filled(notebook, answers, run=True):
    """The file that Jupyter would save, with these answers typed in and perhaps run."""
    notebook = json.loads(json.dumps(notebook))
    for count, cell in enumerate(notebook["cells"]):
        for label in answers.keys() & re.findall(r'^record\("(\w+)"', cell["source"]):
            cell["source"] = [f'record("{label}", {answers[label]})']
            text = [f"Answer {label} is recorded as {answers[label]}\n"]
            if run:
                cell["outputs"] = [{"output_type": "stream", "name": "stdout", "text": text}]
                cell["execution_count"] = count
    return json.dumps(notebook, indent=1).encode()
