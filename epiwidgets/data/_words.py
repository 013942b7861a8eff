"""What the names of columns mean."""

import re

# From the finest to the coarsest: where a file has both, `time` is a better clock than `day`.
TIME = (
    {"t", "time", "times", "timestamp", "ts", "epoch", "unixtime", "when", "zeit", "tiempo"},
    {"datetime", "start", "begin", "onset", "step", "timestep", "tick", "seconds"},
    {"date", "dates", "datum", "fecha"},
    {"minute", "minutes", "hour", "hours", "day", "days", "week", "weeks", "month", "year"},
)
NOT_TIME = {"duration", "length", "end", "stop", "zone", "birth", "dob"}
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
WEIGHT = {"weight", "w", "duration", "count", "strength", "distance", "rssi", "rating"}

INFECTED = {"prevalence", "infected", "infectious", "infective", "ill", "sick", "bed", "active"}
COUNT = {"count", "counts", "cases", "number", "people"}
FRACTION = {"fraction", "share", "proportion"}
PERCENT = {"%", "percent", "percentage", "pct"}
POPULATION = {"population", "pop"}
NOT_PREVALENCE = {
    *("new", "newly", "incidence", "cumulative", "cum", "ever", "deaths", "dead"),
    *("recovered", "convalescent", "susceptible", "vaccinated"),
}
MEASURE = INFECTED | FRACTION | PERCENT | NOT_PREVALENCE | {"cases"}  # of an epidemic
SUMMED = {"total", "daily", "weekly", "confirmed"}  # such "cases" are new or past ones

_KNOWN = set().union(*TIME, END, NODE, WEIGHT, INFECTED, COUNT, FRACTION, PERCENT, POPULATION)


def words(name: str) -> list[str]:
    """The lower-case words of a name.

    >>> words("FromNodeId"), words("contact_time (s)"), words("ID2"), words("DateTime")
    (['from', 'node', 'id'], ['contact', 'time', 's'], ['id', '2'], ['datetime'])
    """
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()
    spaced = re.sub(r"date[ _/]?time", "datetime", spaced)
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


def are_ends(first: str, second: str) -> bool:
    """Whether two names are those of a link's ends, like id1 and id2 but not age1 and age2."""
    one, other = set(words(first)), set(words(second))
    if one == other:
        return bool(one) and one <= NODE
    return frozenset((one ^ other) - NODE) in ENDS and one & other <= NODE
