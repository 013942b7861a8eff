"""What the names of columns, and a few words in cells, mean."""

import re

# From the finest to the coarsest: where a file has both, `time` is a better clock than `day`.
TIME = (
    {"t", "time", "times", "timestamp", "ts", "epoch", "unixtime", "when", "zeit", "tiempo"},
    {"datetime", "start", "started", "begin", "onset", "step", "timestep", "tick", "seconds"},
    {"date", "dates", "datum", "fecha"},
    {"minute", "minutes", "hour", "hours", "day", "days", "week", "weeks", "month", "year"},
)
FINISH = {"end", "ended", "stop", "terminus", "finish", "until"}
DURATION = {"duration", "durations", "dur", "length"}
NOT_TIME = FINISH | DURATION | {"zone", "birth", "dob", "censored"}
SPENT = {"spent", "total", "together", "cumulative", "mean", "average"}  # such a time is a length
MAYBE_SPENT = {"contact", "exposure", "call", "talk", "seconds", "minutes", "hours", "days"}
SECONDS_IN = {
    word: seconds
    for seconds, names in {
        0.001: "ms milliseconds",
        1: "s sec secs second seconds",
        60: "min mins minute minutes",
        3_600: "h hr hrs hour hours",
        86_400: "d day days",
        604_800: "week weeks",
    }.items()
    for word in names.split()
}
ON = {"+", "on", "up", "start", "begin", "add", "added", "open", "connect", "connected", "create"}
ON |= {"created", "form", "formed", "enter", "activate", "onset", "started", "insert", "join"}
OFF = {"-", "−", "off", "down", "remove", "removed", "delete", "close", "closed"} | FINISH
OFF |= {"disconnect", "disconnected", "dissolve", "dissolved", "leave", "exit", "deactivate"}
OFF |= {"deleted", "del", "part"}
# Connect and disconnect, add and remove, start and end: too short to be sure without their order.
ON_OFF_CODES = {"c/d", "a/r", "a/d", "i/d", "s/e", "b/e", "u/d", "o/c", "j/l", "in/out"}
EVENT = {"event", "state", "status", "action", "change", "on"}
ENDS = {
    frozenset(pair.split("/"))
    for pair in re.findall(
        r"\S+",
        "source/target source/destination origin/destination src/dst src/dest src/tgt src/trg "
        "from/to i/j u/v a/b 1/2 0/1 one/two first/second head/tail ego/alter actor/recipient "
        "sender/receiver sender/recipient caller/callee caller/receiver",
    )
}
END = {word for pair in ENDS for word in pair if not word.isdigit()}
NODE = {"id", "node", "vertex", "person", "user", "name", "individual", "participant", "agent"}
TRAIT = {"class", "sex", "gender", "age", "role", "grade", "department", "group", "status"}
TRAIT |= {"score", "height", "ward"}
STRENGTH = {"weight", "weights", "w", "strength", "count", "frequency", "freq", "value", "contacts"}
WEIGHT = STRENGTH | {"duration", "distance", "rssi", "rating"}  # of a link, and so no node

INFECTED = {"prevalence", "infected", "infectious", "infective", "ill", "sick", "bed", "active"}
CURRENT = {"prevalence", "infectious", "i", "bed", "active", "current", "currently"}
COUNT = {"count", "counts", "cases", "number", "people"}
FRACTION = {"fraction", "share", "proportion"}
PERCENT = {"%", "percent", "percentage", "pct"}
POPULATION = {"population", "pop"}
OUT_OF = {"patients", "tested", "tests", "enrolled", "sample", "denominator", "total", "n"}
NOT_PREVALENCE = {
    *("new", "newly", "incidence", "cumulative", "cum", "ever", "deaths", "dead"),
    *("recovered", "convalescent", "susceptible", "vaccinated"),
}
MEASURE = INFECTED | FRACTION | PERCENT | NOT_PREVALENCE | {"cases"}  # of an epidemic
SUMMED = {"total", "daily", "weekly", "confirmed"}  # such "cases" are new or past ones

# What a cell holds in place of a value.
MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "<na>", "-", "–", "—", ".", "..", "?"}
# Where only a number makes sense, these too: they are how offices mark what they withhold.
NO_NUMBER = MISSING | {"x", "*", "**", ":", "--", "...", "…", "n.a.", "nd", "n.d.", "nr", "nat"}
NO_NUMBER |= {"missing", "unknown", "suppressed"}

_KNOWN = set().union(*TIME, END, NODE, WEIGHT, INFECTED, COUNT, FRACTION, PERCENT, POPULATION)


def words(name: str) -> list[str]:
    """The lower-case words of a name.

    >>> words("FromNodeId"), words("contact_time (s)"), words("ID2"), words("DateTime")
    (['from', 'node', 'id'], ['contact', 'time', 's'], ['id', '2'], ['datetime'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    spaced = re.sub(r"date[ _/]?time", "datetime", spaced)
    spaced = re.sub(r"\b(t|time)?(start|begin|end|stop)(time|date)?\b", r"\1 \2 \3", spaced)
    spaced = re.sub(r"(epi|iso|mmwr|year)(week|month)", r"\1 \2", spaced)
    spaced = re.sub(r"\b(from|to|source|target)?(node|user)(id|[abij])?\b", r"\1 \2 \3", spaced)
    return re.findall(r"[^\W\d_]+|\d+|%", spaced)


def is_known(name: str) -> bool:
    return not _KNOWN.isdisjoint(words(name))


def is_measure(name: str) -> bool:
    return not MEASURE.isdisjoint(words(name))


def time_rank(name: str) -> int | None:
    """The place of a name in TIME, or None if it names no time."""
    found = set(words(re.sub(r"(?i)(day|week|month)[ _.]?number", r"\1", name)))
    if found & (NOT_TIME | INFECTED | COUNT | NODE):
        return None
    return next((rank for rank, group in enumerate(TIME) if found & group), None)


def finish_rank(name: str) -> int | None:
    """Like time_rank, for the time at which something ends.

    >>> [finish_rank(name) for name in ("endtime", "End date", "terminus.censored", "end node")]
    [0, 2, None, None]
    """
    found = set(words(name))
    if not found & FINISH or found & (NOT_TIME - FINISH | NODE | ON):
        return None
    rest = " ".join(found - FINISH - {"at", "contact", "utc"} - set(SECONDS_IN))
    return time_rank(rest) if rest else 0


def seconds_in(name: str) -> float | None:
    """The unit of time that a name states, in seconds."""
    found = words(name) if len(name) > 1 else []  # a lone d is a duration, and no day
    return next((SECONDS_IN[word] for word in found if word in SECONDS_IN), None)


def are_ends(first: str, second: str) -> bool:
    """Whether two names are those of a link's ends, like id1 and id2 but not age1 and age2."""
    one, other = set(words(first)), set(words(second))
    if one == other:
        return bool(one) and one <= NODE
    return frozenset((one ^ other) - NODE) in ENDS and one & other <= NODE
