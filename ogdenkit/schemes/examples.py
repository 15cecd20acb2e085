"""The members in the two notes' worked examples, as they would be typed."""

_PENSIONER = {
    "sex": "male",
    "date_of_birth": "18/08/1956",
    "calculation_date": "15/04/2020",
    "pension": "7,000",
    "survivor_pension": "4,000",
    "ni_modification": "10",
}
_JUDGE = {
    "sex": "male",
    "date_of_birth": "15/10/1960",
    "start_date": "01/04/2019",
    "option": "1",
    "earnings": "120,000",
}
_HEADROOM = _JUDGE | {
    "option": "to 65",
    "early_retirement_factor": "0.919",
    "next_early_retirement_factor": "0.916",
    "headroom_limit": "7,000",
}

EXAMPLES = {
    "cash-equivalent": {
        "Example 1": _PENSIONER,
        "Example 2": _PENSIONER
        | {
            "sex": "female",
            "date_of_birth": "18/08/1967",
            "survivor_pension": "4,160",
            "lump_sum_at_55": "1,000",
            "deferred_increase": "280",
        },
        # The note says only that he is past normal pension age.
        "Example 3": _PENSIONER
        | {
            "date_of_birth": "18/08/1957",
            "status": "active",
            "normal_pension_age": "60",
            "lump_sum": "21,000",
        },
    },
    "effective-pension-age": {
        "Example B1": _JUDGE,
        "Example B2": _JUDGE | {"option": "to 65"},
        "Example D1": _HEADROOM,
        "Example D2": _HEADROOM | {"months_paid": "26"},
    },
}
