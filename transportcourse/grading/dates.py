"""Dates as platforms write them and teachers type them. One with two readings is refused."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from .tables import plain

MONTHS = (
    "january januar jänner",
    "february februar",
    "march märz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september",
    "october oktober",
    "november",
    "december dezember",
)
WEEKDAY = r"\b(mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son)[a-z]*"
TIME = re.compile(
    r"(?:(?<=\d)t|\b)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.\d+)?)?"
    r"(?: ?(?P<half>[ap])\.?m\b\.?)?"
)
ZONE = re.compile(
    r"(?i)(?<=[\dm]) ?(?:(?P<utc>Z|UTC)|(?:UTC)?(?P<sign>[+-])(?P<h>\d\d):?(?P<m>\d\d)"
    r"|(?P<name>[a-z]+/[a-z_/-]+))$"
)
EXAMPLE = "Write it like 2026-10-21 23:59"


def read_date(text: str, zone: str = "", default_time: str = "") -> datetime:
    """The time on the platform's clock, whose zone is `zone`. Raises ValueError with the cause.

    A text that names a zone of its own is converted. `default_time` completes a bare day.
    """
    rest, own_zone = text.strip(), None
    if ":" in rest and (named := ZONE.search(rest)):
        rest, own_zone = rest[: named.start()], _zone_of(named)
    rest = plain(rest)
    time = TIME.search(rest) or TIME.search(default_time)
    day = _day(TIME.sub(" ", rest, count=1), text)
    if time is None:
        raise ValueError(f"'{text}' has no time of day. {EXAMPLE}")
    hour, minute, second = (int(time[part] or 0) for part in ("hour", "minute", "second"))
    if time["half"] and 1 <= hour <= 12:
        hour = hour % 12 + 12 * (time["half"] == "p")
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) > 59:
        raise ValueError(f"'{text}' is no date. {EXAMPLE}")
    moment = day + timedelta(hours=hour, minutes=minute, seconds=second)
    if own_zone is None:
        return moment
    if not zone:
        raise ValueError(f"'{text}' names a time zone, so give the platform's with --time-zone")
    return moment.replace(tzinfo=own_zone).astimezone(read_zone(zone)).replace(tzinfo=None)


def platform_date(text: str) -> str:
    """In ISO form, or nothing if it is in a language or form that we cannot read."""
    try:
        return read_date(text).isoformat()
    except ValueError:
        return ""


def read_zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"'{name}' is no time zone. Write it like Europe/Berlin") from None


def show_date(moment: datetime) -> str:
    return f"{moment.day} {MONTHS[moment.month - 1][:3].title()} {moment:%Y, %H:%M}"


def _zone_of(named: re.Match[str]) -> tzinfo:
    if named["name"]:
        return read_zone(named["name"])
    offset = timedelta(hours=int(named["h"] or 0), minutes=int(named["m"] or 0))
    return timezone(-offset if named["sign"] == "-" else offset)


def _day(rest: str, text: str) -> datetime:
    rest = re.sub(rf"{WEEKDAY}|\b(at|um|uhr)\b|(?<=\d)(st|nd|rd|th)\b", " ", rest).strip(" ,.'")
    words = re.findall(r"[^\W\d]+", rest)
    numbers = [int(number) for number in re.findall(r"\d+", rest)]
    readings = set()
    if len(words) == 1 and len(words[0]) >= 3 and len(numbers) == 2:
        months = [n for n, names in enumerate(MONTHS, 1) if f" {words[0]}" in f" {names}"]
        day, year = reversed(numbers) if numbers[0] > 31 else numbers
        readings = {(year, month, day) for month in months}
    elif not words and len(numbers) == 3:
        first, second, third = numbers
        if first > 1000:
            readings = {(first, second, third)}
        elif "." in rest:
            readings = {(third, second, first)}
        elif "/" in rest or third > 1000:
            readings = {(third, second, first), (third, first, second)}
    days = []
    for year, month, day in sorted(readings):
        try:
            days.append(datetime(year + 2000 * (year < 100), month, day))
        except (ValueError, OverflowError):
            continue
    if len(days) > 1:
        either = " or ".join(show_date(day).partition(",")[0] for day in days)
        raise ValueError(f"'{text}' could be {either}. {EXAMPLE}")
    if not days or not 2000 <= days[0].year < 2200:
        raise ValueError(f"'{text}' is no date. {EXAMPLE}")
    return days[0]
