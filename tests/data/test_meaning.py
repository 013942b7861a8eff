"""What a file means is kept, and what is dropped or guessed is said."""

import networkx as nx
import pandas as pd
import pytest

from epiwidgets import Contacts, InputError, Replay, read_contacts, read_network, read_series

# So each test that expects no warning also shows that there is none.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LASTING = Contacts([0, 300], ["ab", "bc"], end=[600, 360])
DAY = "1970-01-01"


def contacts(text, *columns, **options):
    return read_contacts(text.encode(), *columns, **options)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        *(
            (f"source,target,{names}\na,b,0,600\nb,c,300,360", {})
            for names in (
                *("start,end", "onset,terminus", "t_start,t_end", "starttime,endtime"),
                *("Begin,Finish", "time,until", "started_at,ended_at", "start (s),stop (s)"),
            )
        ),
        (
            "onset,terminus,tail,head,onset.censored,terminus.censored,duration,edge.id\n"
            "0,600,a,b,FALSE,FALSE,600,1\n300,360,b,c,FALSE,FALSE,60,2",
            {},
        ),
        (f"i,j,start,end\na,b,{DAY} 00:00,{DAY} 00:10\nb,c,{DAY} 00:05,{DAY} 00:06", {}),
        (f"date,start,end,i,j\n{DAY},0:00,0:10,a,b\n{DAY},0:05,0:06,b,c", {}),
        (f"start,end,i,j\n{DAY} 00:00,0:10,a,b\n{DAY} 00:05,0:06,b,c", {}),
        (
            "i,j,start date,start time,end date,end time\n"
            f"a,b,{DAY},0:00,{DAY},0:10\nb,c,{DAY},0:05,{DAY},0:06",
            {},
        ),
        ("a b 0 600\nb c 300 360", {"end": 3}),
        ("i,j,start,end\na,b,0,600\nb,c,300,360", {"columns": ("start", "i", "j")}),
        ("t,i,j,duration\n0,a,b,600\n300,b,c,60", {"duration": "duration"}),
        ("t,i,j,d\n0,a,b,10\n300,b,c,1", {"duration": 3, "duration_unit": "min"}),
        ("t,i,j,d\n0,a,b,30\n300,b,c,3", {"duration": 3, "duration_unit": 20}),
        (f"when,i,j,minutes\n{DAY} 00:00,a,b,10\n{DAY} 00:05,b,c,1", {"duration": "minutes"}),
        ("time,i,j,d\n0:00,a,b,0:10:00\n0:05,b,c,1 min", {"duration": "d"}),
        ("a b + 0\nb c + 300\nb c - 360\na b - 600", {}),
        ("a b +1 0\nb c +1 300\nb c -1 360\na b -1 600", {}),
        ("a b 1 0\nb c 1 300\nb c -1 360\na b -1 600", {"end": 2}),
        ("0 CONN a b up\n0 CONN b a up\n300 CONN b c up\n360 CONN c b down\n600 CONN a b down", {}),
        ("t,i,j,event\n600,a,b,END\n0,a,b,START\n300,b,c,START\n360,b,c,END", {}),
        ("t,i,j,e\n0,a,b,link_up\n300,b,c,link_up\n360,b,c,link_down\n600,a,b,link_down", {}),
        ("a b join 0\nb c join 300\nb c part 360\na b part 600", {}),
        ("t,i,j,e\n600,a,b,weg\n0,a,b,da\n300,b,c,da\n360,b,c,weg", {"end": "e"}),
        ("t,i,j,state\n0,a,b,1\n300,b,c,1\n360,b,c,0\n600,a,b,0", {}),
    ],
)
def test_a_contact_lasts_to_its_end(text, options):
    assert contacts(text, **options) == LASTING


@pytest.mark.parametrize(("on", "off"), ["CD", "AR", "se", ("in", "out")])
@pytest.mark.parametrize("header", ["", "i j code t\n"])
def test_initials_that_take_turns_switch_contacts_on_and_off(header, on, off):
    text = f"{header}a b {on} 0\nb a {on} 0\nb c {on} 300\nb c {off} 360\na b {off} 600"
    with pytest.warns(UserWarning, match="read as on and off.*end=False"):
        assert contacts(text) == LASTING
    assert len(contacts(text, end=False)) == 4


@pytest.mark.parametrize("labels", ["CDDC", "CCDD", "CDCD"])
def test_labels_that_do_not_take_turns_are_no_events(labels):
    rows = zip([0, 1, 2, 3], ["a,b", "a,b", "b,c", "a,c"], labels, strict=True)
    assert contacts("t,i,j,room\n" + "\n".join("{},{},{}".format(*row) for row in rows)).end is None


@pytest.mark.parametrize("top", ["sep=,\n", "Scans of March\n\n"])
def test_a_header_in_a_comment_is_found_below_a_title(top):
    found = contacts(f"{top}# a,b,time\n1,2,3\n2,3,1\n1,3,2")
    assert found == Contacts([3, 1, 2], [(1, 2), (2, 3), (1, 3)])


def test_the_advice_for_intervals_without_a_header_keeps_their_ends():
    text = "1 2 0 10\n2 3 5 6\n3 4 2 9\n1 4 20 24"
    with pytest.raises(InputError, match=r"as in columns=\(2, 0, 1\), end=3"):
        contacts(text)
    assert contacts(text, (2, 0, 1), end=3).end.tolist() == [10, 9, 6, 24]
    with pytest.warns(UserWarning, match="pass end=3"):
        contacts(text, (2, 0, 1))
    assert contacts(text, (2, 0, 1), end=False).end is None


def test_the_threshold_of_intervals_is_that_of_a_row_for_each_step():
    rows = [(t, "ab") for t in range(10)] + [(5, "bc")]
    spelled_out = Contacts(*zip(*rows, strict=True))
    lasting = contacts("source,target,start,end\na,b,0,10\nb,c,5,6")
    found, expected = (Replay(c, 1, 0.5, 0.1).threshold() for c in (lasting, spelled_out))
    assert found == expected


def test_two_digits_are_events_only_if_they_cannot_be_ends():
    assert contacts("t,i,j,e\n0,a,b,1\n300,b,c,1\n360,b,c,2\n600,a,b,2", end="e") == LASTING
    assert contacts("t,i,j,e\n0,a,b,1\n1,a,b,2", end="e").end.tolist() == [1, 2]


def test_the_advice_for_times_of_day_adds_them_to_their_dates():
    assert contacts(f"date,klok,i,j\n{DAY},08:15,a,b", ("klok", "i", "j")).time == [29_700]


def test_a_pair_may_meet_again_and_a_contact_may_never_end():
    with pytest.warns(UserWarning, match="1 contact never ended"):
        found = contacts("a b + 0\na b - 2\na b + 5\nb c + 6\nb c - 9")
    assert found == Contacts([0, 5, 6], ["ab", "ab", "bc"], end=[2, 9, 9])


def test_an_end_settles_the_order_of_day_and_month_for_its_start():
    found = contacts("i,j,start,end\na,b,02/01/1970,13/01/1970")
    assert found.span == (86_400, 12 * 86_400)


def test_a_time_of_day_may_end_after_midnight():
    with pytest.warns(UserWarning, match="1 row as ending after midnight"):
        found = contacts(f"date,start,end,i,j\n{DAY},23:00,23:30,a,b\n{DAY},23:50,00:10,b,c")
    assert found.end.tolist() == [84_600, 87_000]


@pytest.mark.parametrize(
    ("text", "options", "warning", "size"),
    [
        ("t,i,j,duration\n0,a,b,5\n1,b,c,2", {}, "pass duration='duration'", 2),
        ("start,i,j,contact_time\n0,a,b,5\n1,b,c,2", {}, "pass duration='contact_time'", 2),
        (f"date,i,j,d\n{DAY},a,b,5", {"duration": "d"}, "read in seconds.*duration_unit=", 1),
        ("i,j,time_spent\na,b,2\nb,c,5", {}, "may say how long", 2),
        ("i,j,minutes\na,b,30\nb,c,5", {}, "may say how long", 2),
        ("i,j,time\n" + "".join(f"{k},{k + 1},{k * 7 % 9}\n" for k in range(9)), {}, "how long", 9),
        ("0,1,2\n20,5,6\n40,6,7", {}, "counts from 0 like a header", 3),
        ("time,actor,recipient\n1,a,b\n2,a,\n3,b,c\n4,c,", {}, "left out 2 rows.*line 3", 2),
        ("t i j\n1 1 2\n2 NA 2\n3 2 3", {}, "left out 1 row without both nodes", 2),
        ("t,i,j\n1,a,b\nNA,a,c\n,a,d\n3,b,c", {}, "left out 2 rows without a time", 2),
        ("NA a c\n2 a b\n3 b c", {}, "left out 1 row without a time, first on line 1", 2),
        ("onset,i,j,offset\n1,a,b,17\n20,b,c,30", {}, "pass end='offset'", 2),
        ("start,end,i,j\n1,2,a,b\n2,,a,c", {}, "left out 1 row without an end", 1),
        ("t,i,j\n0,1,-1\n0,2,-2\n0,3,4", {}, r"pass missing=\[-1, -2\]", 3),
        ("t,i,j\n0,1,-1\n0,2,-2\n0,3,4", {"missing": [-1, -2]}, "left out 2 rows", 1),
        ("t,i,j\n0,a,NA\n0,a,b", {}, r"pass missing=\['NA'\]", 2),
        ("t,i,j\n0,a,NA\n0,a,b", {"missing": "NA"}, "left out 1 row", 1),
        ("t,i,j\n0,1,−1\n0,3,4", {}, r"pass missing=\[-1\]", 2),
        ("t,i,j\n0,1,−1\n0,3,4", {"missing": -1}, "left out 1 row", 1),
        ("t,i,j\n0,1,999\n0,3,4", {}, r"pass missing=\[999\]", 2),
        ("t,i,j\n0,a,unknown\n0,a,b", {}, r"pass missing=\['unknown'\]", 2),
        ("t,i,j,secs\n0,a,b,5\n1,b,c,2", {}, "pass duration='secs'", 2),
        ("t,i,j,e\n0,a,b,da\n1,b,c,da\n2,b,c,weg\n3,a,b,weg", {}, "take turns.*pass end='e'", 4),
        ("t,i,j,e\n0,a,b,1\n1,b,c,1\n2,b,c,2\n3,a,b,2", {}, "take turns.*pass end='e'", 4),
        (f"date,klok,i,j\n{DAY},08:15,a,b", {}, r"midnight.*columns=\('klok', 'i', 'j'\)", 1),
        (f"date,hour,i,j\n{DAY},8,a,b\n{DAY},9,b,c", {}, "midnight.*join the two", 2),
        ("t,i,j,met\n0,a,b,yes\n1,a,c,no", {}, "pass weight='met'", 2),
        ("t,i,j,x\n0,a,b,1\n1,a,b,-1", {}, "begin or end, pass end='x'", 2),
        ("day,north,south\n1,5,1\n2,9,5\n3,7,9", {}, "read_series is its reader", 3),
    ],
)
def test_what_may_change_the_answer_is_a_warning_and_in_the_report(text, options, warning, size):
    with pytest.warns(UserWarning, match=warning) as caught:
        found = contacts(text, **options)
    assert len(found) == size
    assert [w.filename for w in caught] == [__file__]
    assert str(caught[0].message).removeprefix("the data: ") in str(found)


def test_pandas_header_of_numbers_is_no_contact_where_names_stand_below_it():
    text = pd.DataFrame([[0, "a", "b"], [300, "b", "c"]]).to_csv(index=False)
    assert contacts(text) == Contacts([0, 300], ["ab", "bc"])


@pytest.mark.parametrize(("name", "weight"), [("weight", None), ("met", "met")])
def test_a_weight_of_0_is_no_contact(name, weight):
    found = contacts(f"t,i,j,{name}\n0,a,b,2\n1,a,c,0", weight=weight)
    assert found == Contacts([0], ["ab"])
    assert "left out 1 row with a weight of 0" in str(found)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("i,j,start,end\na,b,0,10\nb,c,5,2", {}, "line 3.*before its start.*duration='end'"),
        (f"i,j,start,end\na,b,{DAY},10", {}, "not written like its start"),
        ("t,i,j,d\n0,a,b,-1", {"duration": "d"}, "line 2.*at least 0"),
        ("t,i,j,d\n0,a,b,long", {"duration": "d"}, "line 2.*a duration"),
        ("t,i,j,d\n0,a,b,1", {"duration": "d", "end": "d"}, "only one"),
        ("t,i,j,d\n0,a,b,1", {"duration": "d", "duration_unit": "moon"}, "duration_unit must"),
        ("t,i,j,d\n0,a,b,1", {"duration_unit": "h"}, "needs duration="),
        ("t,i,j,d\n0,a,b,1", {"end": "stop"}, "end asks for 'stop'"),
        ("t,i,j,d\n0,a,b,1", {"columns": (0, 1, 2), "end": 0}, "among columns="),
        ("a b + 0\nb c - 5\na b - 9", {}, "line 2.*no earlier row began"),
        ("a b + 0\nb c + 5\nb c - 6\na b - 9\na c ? 9", {}, "line 5.*neither begins nor ends"),
        ("a c D 0\na b C 1\nb c C 5\nb c D 6\na b D 9", {}, "line 1.*no earlier row began"),
        ("t,i,j,e\n0,a,b,C\n2,a,c,\n5,a,b,D", {}, "line 3.*neither begins nor ends"),
        ("*Vertices 2\n*Edges\n1 2", {}, "Pajek.*read_network"),
    ],
)
def test_contacts_that_are_refused(text, options, message):
    with pytest.raises(InputError, match=message):
        contacts(text, **options)


PEOPLE = "101 1A F\n102 1A M\n103 1B F\n104 1B M\n105 2A F\n106 2A M\n107 2A M\n108 1A F"


@pytest.mark.parametrize("read", [read_contacts, read_network])
@pytest.mark.parametrize(
    "text",
    [
        PEOPLE,
        "id class sex\n" + PEOPLE,
        PEOPLE.replace("10", "p"),
        "name,age,gender\nAnn,31,F\nBo,45,M\nCy,28,M",
        "id,age,score\n1,34,2\n2,51,7\n3,22,1\n4,60,7",
        "7,Ann,F\n3,Bo,M\n9,Cy,M\n4,Di,F",
    ],
)
def test_a_list_of_people_is_refused(read, text):
    with pytest.raises(InputError, match="it lists people"):
        read(text.encode())


def weights(graph):
    return {(i, j): weight for i, j, weight in graph.edges(data="weight")}


SURVEY = "1 2 2.5\n1 3 0\n1 4 0\n2 3 0\n2 4 0\n3 4 1"
ASKED = nx.parse_edgelist(SURVEY.splitlines(), nodetype=int, data=[("weight", float)])


@pytest.mark.parametrize(
    "text",
    [
        *(f"source target {name}\n{SURVEY}" for name in ("weight", "Value", "count", "minutes")),
        "from;to;Weight\n" + SURVEY.replace(" ", ";").replace(".", ","),
        *("\n".join(write(ASKED)) for write in (nx.generate_gml, nx.generate_graphml)),
        *("\n".join(write(ASKED)) for write in (nx.generate_gexf, nx.generate_pajek)),
    ],
    ids=["weight", "value", "count", "minutes", "commas", "gml", "graphml", "gexf", "pajek"],
)
def test_a_weight_of_0_is_no_link_and_others_are_kept(text):
    graph = read_network(text.encode())
    assert weights(graph) == {(1, 2): 2.5, (3, 4): 1}
    assert "left out 4 links with a weight of 0" in str(graph)
    assert list(weights(read_network(text.encode(), weight=False)).values()) == [None] * 6


@pytest.mark.parametrize(
    ("text", "warning", "expected"),
    [
        (SURVEY, "read as weights", {(1, 2): 2.5, (3, 4): 1}),
        ("\n".join(nx.generate_edgelist(ASKED)), "read as weights", {(1, 2): 2.5, (3, 4): 1}),
        ("1 2 0\n2 3 20\n3 1 40", "pass weight=2", dict.fromkeys([(1, 2), (1, 3), (2, 3)])),
        ("i,j,knows\na,b,1\nb,c,0", "pass weight='knows'", {("a", "b"): None, ("b", "c"): None}),
        ("i,j,knows\na,b,Y\nb,c,N", "pass weight='knows'", {("a", "b"): None, ("b", "c"): None}),
        (
            "i,j,w1,w2\n1,2,0,0\n2,3,4,1\n1,3,0,0",
            "weight='w1'",
            dict.fromkeys([(1, 2), (1, 3), (2, 3)]),
        ),
        ("i,j,w\n1,2,1\n1,2,2\n2,1,2", "repeats were added", {(1, 2): 3}),
        ("1 2 0 5\n2 3 7 60\n1 3 0 70", "pass weight=2", dict.fromkeys([(1, 2), (1, 3), (2, 3)])),
        ("a,\nb,c\nc,a", "title row", dict.fromkeys([("a", "c"), ("b", "c")])),
        ("i,j,w\n1,2,-1", "negative weight", {(1, 2): -1}),
        ("i,j,w\n1,2,4\n2,3,", "without a weight", {(1, 2): 4, (2, 3): None}),
        (
            "i,j,w\n1,2,4\n2,3,5\n1,3,?!",
            "weights were not read",
            dict.fromkeys([(1, 2), (1, 3), (2, 3)]),
        ),
        ("0,1\n5,6\n6,7", "like a header", dict.fromkeys([(0, 1), (5, 6), (6, 7)])),
    ],
)
def test_guesses_about_links_are_warnings(text, warning, expected):
    with pytest.warns(UserWarning, match=warning):
        assert weights(read_network(text.encode())) == expected


@pytest.mark.parametrize("source", [b"u,v\n1,2\n3,", pd.DataFrame({"u": [1, 3], "v": [2, None]})])
def test_someone_without_a_partner_stays_a_node(source):
    with pytest.warns(UserWarning, match="1 row without a partner"):
        graph = read_network(source)
    assert (list(graph), list(graph.edges)) == ([1, 2, 3], [(1, 2)])


MATRIX = ",Ann,Bo,Cy\nAnn,0,2,0\nBo,2,0,5\nCy,0,5,0"


@pytest.mark.parametrize(
    "text",
    [
        f"{MATRIX}\nTotal,2,7,5",
        f"x,Group 1,,Group 2\n{MATRIX}",
        MATRIX.replace("\n", "\n-,m,m,m\n", 1),
    ],
)
def test_a_matrix_with_a_row_too_many_is_no_list_of_links(text):
    with pytest.raises(InputError, match="looks like a matrix"):
        read_network(text.encode())


def test_printing_a_network_gives_its_report():
    assert "dropped 1 link from a node to itself" in str(read_network(b"from,to\na,b\nb,c\nc,c"))


@pytest.mark.parametrize(
    ("mark", "missing"), [*((m, None) for m in ("X", "*", ":", "n.a.")), ("-9", -9), ("<5", "<5")]
)
def test_withheld_values_are_left_out(mark, missing):
    text = "YEAR,WEEK,ILL\n2021,1,X\n2021,2,14\n2021,3,19\n2021,4,X\n2021,5,8".replace("X", mark)
    series = read_series(text.encode(), missing=missing)
    assert series.counts.tolist() == [14, 19, 8]
    assert "left out 2 rows without a value" in str(series)


@pytest.mark.parametrize("row", ["0,0", "3,", "3,X"])
def test_a_week_without_patients_is_left_out(row):
    text = f"YEAR,WEEK,ILL,PATIENTS\n2021,1,5,100\n2021,2,{row}\n2021,3,9,120"
    series = read_series(text.encode(), population="PATIENTS")
    assert (series.time.tolist(), series.prevalence.tolist()) == ([0, 14], [0.05, 0.075])
    assert "left out 1 row without a population" in str(series)


@pytest.mark.parametrize(
    "header", ["ILL,PATIENTS", "sick,enrolled", "infected,N", "% ill,population"]
)
def test_0_of_0_is_left_out_unasked(header):
    series = read_series(f"day,{header}\n1,5,100\n2,0,0\n3,9,120\n4,0,90".encode())
    assert series.time.tolist() == [1, 3, 4]
    assert "left out 1 row with 0 of 0" in str(series)


def test_a_total_that_begins_at_0_is_no_denominator():
    assert len(read_series(b"day,ill,total\n1,0,0\n2,5,5\n3,2,7")) == 3


def test_a_total_may_be_cumulative_though_it_was_corrected_once():
    rows = enumerate([3, 9, 20, 19, 52, 60, 66, 70, 71, 71, 72])
    with pytest.warns(UserWarning, match="hardly ever falls"):
        read_series(pd.DataFrame(rows, columns=["day", "cases"]))


def test_counts_that_never_fall_may_be_cumulative():
    rows = b"\n1,3\n2,9\n3,9\n4,41\n5,52"
    with pytest.warns(UserWarning, match="never falls, so it may be a cumulative total"):
        assert "cumulative" in str(read_series(b"day,cases" + rows))
    assert "cumulative" not in str(read_series(b"day,cases" + rows + b"\n6,50"))
    assert "cumulative" not in str(read_series(b"day,active cases" + rows))
