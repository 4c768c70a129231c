import pytest

from transportcourse.grading.dates import read_date


@pytest.mark.parametrize(
    "text",
    [
        "2026-10-21 14:03",
        "2026-10-21T14:03:00",
        "21.10.2026 14:03",
        "21.10.26, 14:03 Uhr",
        "10/21/2026 2:03 PM",
        "21/10/2026 14:03",
        "Wednesday, 21 October 2026, 2:03 PM",
        "Mittwoch, 21. Oktober 2026, 14:03",
        "Oct 21st, 2026 at 2:03\u202fp.m.",
        "2026-10-21T12:03Z",
        "2026-10-21 08:03 -04:00",
        "2026-10-21 08:03 America/New_York",
    ],
)
def test_spellings_of_one_moment_in_berlin(text):
    assert read_date(text, "Europe/Berlin").isoformat() == "2026-10-21T14:03:00"


def test_the_weeks_in_which_only_america_has_summer_time():
    assert read_date("2026-10-28 08:03 America/New_York", "Europe/Berlin").hour == 13


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("10/11/2026 14:03", "could be 11 Oct 2026 or 10 Nov 2026"),
        ("2026-10-21 14:03 +02:00", "--time-zone"),
        ("2026-10-21 14:03 CEST", "is no date"),
        ("2026-10-21 14:03 Europe/Atlantis", "no time zone"),
        ("2026-02-30 14:03", "is no date"),
        ("2026-10-21 25:03", "is no date"),
        ("2026-10-21", "no time of day"),
        ("21.10. 14:03", "is no date"),
    ],
)
def test_nothing_is_guessed(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_date(text)
