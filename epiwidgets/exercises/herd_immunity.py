"""The exercises of lesson 9."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import networkx as nx
import numpy as np
from scipy.stats import binom

from ..models.outbreak_theory import OutbreakTheory
from ..models.static import Static
from ._build import Build
from ._exercise import Exercise
from ._step import Step

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_Outbreak = Callable[..., Any]

_CHAIN = nx.to_numpy_array(nx.path_graph(6))
_STAR = nx.to_numpy_array(nx.star_graph(3))
_TRIANGLE = nx.to_numpy_array(nx.complete_graph(3))
_TWO_HUBS = nx.to_numpy_array(nx.complete_bipartite_graph(2, 6))


def _padded(generations: Any) -> list[Any]:
    return [*generations, *[0] * 6][:6]


def _against_the_curve(ax: "Axes", outbreak: _Outbreak) -> None:
    town, rng = nx.gnm_random_graph(400, 2000, seed=1), np.random.default_rng(1)
    theory, adjacency = OutbreakTheory(Static(town, 1, 1, disease="SIR")), nx.to_numpy_array(town)
    curve, tried = np.linspace(0.2, 4, 77), np.linspace(0.2, 4, 200)
    sizes = [OutbreakTheory(theory.model_with(r0)).final_size for r0 in curve]
    ax.plot(curve, sizes, label="final size, in theory")
    chances = tried / theory.excess_degree
    sizes = [sum(outbreak(adjacency, each, rng.integers(400), rng)) / 400 for each in chances]
    ax.plot(tried, sizes, "o", markersize=3, label="one outbreak of yours")
    ax.set(xlabel="reproduction number R₀", ylabel="share ever infected", title="A town of 400")


_OUTBREAK = Build(
    name="outbreak",
    title="An outbreak, generation by generation",
    question="""
        Finish `outbreak`, which returns the number of cases in each generation, beginning with the
        one case `first`. Every case tries each of its links once, succeeds with chance
        `transmissibility` independently of all other tries, and is then immune. `adjacency` is the
        matrix $A$ of lesson 0. `ill` and `susceptible` hold True or False for each person, and
        `rng.random(n)` gives `n` random numbers between 0 and 1.""",
    scaffold="""
        def outbreak(adjacency, transmissibility, first, rng):
            n = len(adjacency)
            ill = np.arange(n) == first
            susceptible = ~ill
            generations = []
            while ill.any() and len(generations) < n:
                generations.append(ill.sum())
                exposures = ...  # for each person, the number of ill neighbors
                chance = ...  # for each person, that at least one of those transmits
                ill = ...  # the next generation
                susceptible = ...
            return generations""",
    steps=[
        Step(
            "A chain of six, where every try succeeds",
            lambda outbreak: _padded(outbreak(_CHAIN, 1.0, 1, np.random.default_rng(1))),
            lambda: [1, 2, 1, 1, 1, 0],
            advice="The second of the six starts. Each is ill for one generation, and only once.",
            x=range(6),
            xlabel="generation",
            ylabel="cases",
        ),
        Step(
            "One case with three friends, and T = 0.4",
            lambda outbreak, rng: np.arange(4) == sum(outbreak(_STAR, 0.4, 0, rng)) - 1,
            lambda: binom.pmf(range(4), 3, 0.4),
            runs=1000,
            advice="Each friend is infected with chance T, whatever happens to the others.",
            x=["none", "one", "two", "three"],
            xlabel="friends infected",
            ylabel="share of the runs",
        ),
        Step(
            "Two people with six friends in common, and T = 0.4",
            lambda outbreak, rng: np.greater(_padded(outbreak(_TWO_HUBS, 0.4, 0, rng))[1:3], 0),
            lambda: [1 - 0.6**6, 1 - (1 - 0.4**2) ** 6],
            runs=2500,
            advice="Someone with several ill neighbors escapes only if every one of them fails.",
            x=["generation 1", "generation 2"],
            ylabel="share of the runs that reach it",
        ),
        Step(
            "Three who are all friends, and T = 0.5",
            lambda outbreak, rng: np.arange(1, 4) == sum(outbreak(_TRIANGLE, 0.5, 0, rng)),
            lambda: [0.5**2, 2 * 0.5**3, 0.5**2 + 2 * 0.5**3],
            runs=1000,
            advice="Whoever escapes the first case can still catch it from the second.",
            x=["one", "two", "three"],
            xlabel="cases in all",
            ylabel="share of the runs",
        ),
    ],
    mistakes={
        "Those who have been ill must leave `susceptible`.": ("susceptible & ~ill", "susceptible"),
        "Only the susceptible can fall ill, and the recovered are never susceptible again.": (
            "susceptible & (rng",
            "(rng",
        ),
        "Escaping an ill neighbor does not make anyone immune. Only the illness does.": (
            "susceptible & ~ill",
            "susceptible & (exposures == 0)",
        ),
        "Each person needs a random number of their own.": ("random(n)", "random()"),
        "Chances do not add up: work out the chance of escaping every ill neighbor.": (
            "1 - (1 - transmissibility) ** exposures",
            "transmissibility * exposures",
        ),
        "Two ill neighbors are more dangerous than one.": (
            "1 - (1 - transmissibility) ** exposures",
            "transmissibility * (exposures > 0)",
        ),
    },
    hints=[
        "Row $i$ of $A$ marks the neighbors of $i$. What does its product with `ill` count?",
        "What is the chance of escaping one ill neighbor? And of escaping three?",
        "On arrays of True and False, `&` means *and*, and `~` means *not*.",
    ],
    explanation="""
        With $m$ ill neighbors a person escapes with chance $(1 - T)^m$. Those who are susceptible
        and do not escape are the next generation, and are never susceptible again.""",
    solution="""
        import numpy as np


        def outbreak(adjacency, transmissibility, first, rng):
            n = len(adjacency)
            ill = np.arange(n) == first
            susceptible = ~ill
            generations = []
            while ill.any() and len(generations) < n:
                generations.append(ill.sum())
                exposures = adjacency @ ill
                chance = 1 - (1 - transmissibility) ** exposures
                ill = susceptible & (rng.random(n) < chance)
                susceptible = susceptible & ~ill
            return generations


        answer = outbreak""",
    draw=_against_the_curve,
)

_EDITION_2 = (
    Exercise(
        name="tree",
        title="A contact tracer's tree",
        question="""
            A tracer has drawn who infected whom. Those with a star have only just fallen ill;
            all the others have recovered. Estimate $R_0$.

            ```text
            Ada ─┬─ Ben ─┬─ Eva ─┬─ Ian*
                 │       │       ├─ Joy*
                 │       │       └─ Kim*
                 │       └─ Fay
                 ├─ Cal
                 └─ Dev ─┬─ Gus ─── Lou*
                         └─ Hal ─┬─ Max*
                                 └─ Noa*
            ```""",
        expected=lambda: 13 / 8,
        mistakes={
            "Those with a star have not had their chance yet: do not average over them.": (
                lambda: 13 / 14
            ),
            "Those who recovered without infecting anyone belong in the average too.": (
                lambda: 13 / 6
            ),
            "Nobody in the tree infected Ada: count the lines, not the names.": lambda: 14 / 8,
            "One case is too few: average over all who have recovered.": lambda: 3,
        },
        hints=("For whom is the count complete? Write each one's number of cases by their name.",),
        explanation="""
            Eight people have recovered, and between them they infected 13. Averaging over all 14
            names would give less than 1, as it does for *any* tree, however fast it grows.""",
        solution="answer = 13 / 8",
    ),
    Exercise(
        name="coverage",
        title="A vaccine that sometimes fails",
        question="""
            A disease has $R_0 = <<r0>>$. A vaccine makes <<works>>% of those who get it fully
            immune, and does nothing for the rest. What share of the town, between 0 and 1, must
            get it, at random, for herd immunity?""",
        numbers={"r0": (3, 2.5, 3.5, 4, 4.5), "works": (85, 80, 88, 90, 92)},
        expected=lambda r0, works: (1 - 1 / r0) / (works / 100),
        mistakes={
            "That many must be *immune*. Not everyone who gets the vaccine is.": (
                lambda r0, works: 1 - 1 / r0
            ),
            "A weaker vaccine must be given to more people, not fewer.": (
                lambda r0, works: (1 - 1 / r0) * works / 100
            ),
            "Give a share between 0 and 1, not a percentage.": (
                lambda r0, works: 1e4 * (1 - 1 / r0) / works
            ),
        },
        hints=("If a share $v$ gets the vaccine, what share is still susceptible?",),
        explanation="""
            The share immune is the share vaccinated times the share in whom it works, and must
            reach $1 - 1/R_0$. For a large $R_0$ the result can pass 1: then this vaccine alone
            cannot give herd immunity.""",
        solution="answer = (1 - 1 / <<r0>>) / (<<works>> / 100)",
    ),
    _OUTBREAK,
    Exercise(
        name="fizzle",
        title="Several sparks",
        question="""
            Each case of a disease infects two people with chance <<two>>, and otherwise nobody.
            <<first>> travelers bring it, separately, into a very large city. What is the chance
            of a large outbreak?""",
        numbers={"two": (0.6, 0.55, 0.58, 0.62, 0.65), "first": (3, 2, 4)},
        expected=lambda two, first: 1 - ((1 - two) / two) ** first,
        mistakes={
            "That is the chance that all the chains end.": (
                lambda two, first: ((1 - two) / two) ** first
            ),
            "That is for one traveler.": lambda two, first: 1 - (1 - two) / two,
            "A chain can also end after its first case has infected two.": (
                lambda two, first: 1 - (1 - two) ** first
            ),
            "One chain that goes on is enough: they need not all do so.": (
                lambda two, first: (1 - (1 - two) / two) ** first
            ),
        },
        hints=(
            "Write the equation for $q$. It is a quadratic, and one of its roots is 1.",
            "There is no large outbreak only if every traveler's chain ends.",
        ),
        explanation="""
            With $p = <<two>>$, the equation $q = (1 - p) + p q^2$ has the roots 1 and $(1 - p)/p$,
            and the smaller counts. The chains are independent, so all end with chance
            $q^{<<first>>}$.""",
        solution="answer = 1 - ((1 - <<two>>) / <<two>>) ** <<first>>",
    ),
    Exercise(
        name="hubs",
        title="Half of the hubs",
        question="""
            In a large town, linked at random, 90% of the people have <<few>> links and 10% have
            <<many>>. The transmissibility is $T = 0.2$. Half of the well-linked are vaccinated,
            and keep their links. How many people does a typical early case now infect?""",
        numbers={"few": (4, 3, 5), "many": (30, 20, 24, 36, 40)},
        expected=lambda few, many: (
            0.2 * (0.9 * few * (few - 1) + 0.05 * many * (many - 1)) / (0.9 * few + 0.1 * many)
        ),
        mistakes={
            "That is $R_0$, before anyone is vaccinated.": lambda few, many: (
                0.2 * (0.9 * few * (few - 1) + 0.1 * many * (many - 1)) / (0.9 * few + 0.1 * many)
            ),
            "Links to the vaccinated are still there, and tries along them are wasted.": (
                lambda few, many: (
                    0.2
                    * (0.9 * few * (few - 1) + 0.05 * many * (many - 1))
                    / (0.9 * few + 0.05 * many)
                )
            ),
            "A case cannot infect the person from whom it caught the disease.": lambda few, many: (
                0.2 * (0.9 * few**2 + 0.05 * many**2) / (0.9 * few + 0.1 * many)
            ),
            "That is for 5% vaccinated at random. These 5% hold far more of the links.": (
                lambda few, many: (
                    0.19
                    * (0.9 * few * (few - 1) + 0.1 * many * (many - 1))
                    / (0.9 * few + 0.1 * many)
                )
            ),
        },
        hints=(
            "Follow a random link. With what chance does it lead to each of the three kinds of "
            "people: those with few links, vaccinated hubs, and other hubs?",
            "How many further links can each kind pass the disease along?",
        ),
        explanation=r"""
            A link leads to each kind of person in proportion to the links that they hold. The
            vaccinated still hold theirs, so $\langle k\rangle$ is as before, but they pass nothing
            on, so they drop out of $\langle k(k-1)\rangle$.""",
        solution="""
            onward = 0.9 * <<few>> * (<<few>> - 1) + 0.05 * <<many>> * (<<many>> - 1)
            answer = 0.2 * onward / (0.9 * <<few>> + 0.1 * <<many>>)""",
    ),
)
