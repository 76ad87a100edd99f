"""Random problems, as a user would hold them before saving."""

import itertools
import math
from dataclasses import dataclass, field
from random import Random

Name = str | int
Cell = str | int | float | None
Edge = tuple[Name, Name, float]

PEOPLE = ["Ann", "Bob", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ida", "Jo", "Kai", "Léa", "Max", "Noor", "Ola", "Pia"]
TASKS = ["cook", "drive", "paint", "sweep", "weld", "pack", "sort", "file", "plant", "mend", "load", "wash", "dig"]
EARTH_KM = 6371.0088


@dataclass
class Problem:
    """A table, the flags that state the problem, and the graph that they mean."""

    kind: str  # edges, matrix or points
    rows: list[list[Cell]]
    headings: list[Name] | None
    edges: list[Edge]
    vertices: int
    flags: list[str] = field(default_factory=list)
    row_names: list[Name] | None = None  # of a matrix
    named: bool = True  # the table holds the names in edges
    usual: bool = False  # with its headings, the table must get no warning


def names(rng: Random, n: int, words: list[str], styles: tuple[str, ...]) -> list[Name]:
    """Return n names, which are words or numbers in one of the styles."""
    style = rng.choice(styles)
    if style == "words" and n <= len(words):
        return list(rng.sample(words, n))
    if style == "from 0":
        return list(range(n))
    if style == "from 1":
        return list(range(1, n + 1))
    if style == "issued":
        first = rng.choice([1001, 20450, 730001]) + 5000 * (words is TASKS)
        return list(sorted(rng.sample(range(first, first + 2 * n), n)))
    return [f"{words[0][0].upper() if words is PEOPLE else 'T'}{k + 1}" for k in range(n)]


def amounts(rng: Random, n: int) -> list[float]:
    """Return n numbers in one style."""
    style = rng.randrange(4)
    if style < 2:
        return [rng.randint(1, (9, 99)[style]) for _ in range(n)]
    return [round(rng.uniform(0.5, 90), (2, 9)[style - 2]) for _ in range(n)]


def edge_list(rng: Random) -> Problem:
    """Return a graph with one or two sides, with an edge in each row."""
    n = rng.choice([4, 6, 8, 12, 30])
    styles = ("words", "words", "codes", "from 0", "from 1", "issued")
    sided = rng.random() < 0.3
    left = names(rng, n, PEOPLE, styles)
    if sided:
        right = names(rng, n, TASKS, styles)
        planted, pairs = list(zip(left, right, strict=True)), list(itertools.product(left, right))
        usual, other = [["worker", "job", "cost"]], [["paper", "reviewer", "score"], ["nurse", "shift", "hours"]]
    else:
        planted, pairs = list(zip(left[::2], left[1::2], strict=True)), list(itertools.combinations(left, 2))
        usual = [["u", "v", "cost"], ["source", "target", "weight"], ["From", "To", "Distance"]]
        other = [["a", "b", "w"], ["person", "partner", "score"], ["city1", "city2", "km"]]
    chosen = list(dict.fromkeys(planted + rng.sample(pairs, rng.randint(max(n // 2, 4), min(3 * n, len(pairs))))))
    rng.shuffle(chosen)
    if rng.random() < 0.5:
        chosen.sort(key=pairs.index)
    width = rng.choice([2, 3, 3, 3, 3])
    costs = amounts(rng, len(chosen)) if width == 3 else [1] * len(chosen)
    edges = [(u, v, cost) for (u, v), cost in zip(chosen, costs, strict=True)]
    headings = rng.choice([rng.choice(usual), rng.choice(other), None])
    return Problem(
        "edges",
        [list(edge[:width]) for edge in edges],
        list(headings[:width]) if headings else None,
        edges,
        2 * n if sided else n,
        ["--bipartite"] * sided,
        usual=headings in usual,
    )


def matrix(rng: Random) -> Problem:
    """Return a symmetric matrix, or one that pairs rows with columns."""
    n = rng.choice([3, 4, 5, 8, 12])
    sided = rng.random() < 0.6
    m = rng.choice([n, n, n + 1, n + 3, max(n - 1, 3)]) if sided else n
    styles = ("words", "words", "codes", "issued")
    side = names(rng, n, PEOPLE, styles)
    top = names(rng, m, TASKS, styles) if sided else side
    values = amounts(rng, n * m)
    gap = rng.choice([0, 0, 0.15]) * (n > 4)
    costs = {
        (i, j): values[i * m + j]
        for i, j in itertools.product(range(n), range(m))
        if (sided or i < j) and (rng.random() >= gap or i == 0 or j in (0, m - 1))
    }
    diagonal = rng.choice([0, 0, None])
    cells: dict[tuple[int, int], Cell] = dict(costs)
    if not sided:
        cells |= {(j, i): cost for (i, j), cost in costs.items()} | {(i, i): diagonal for i in range(n)}
    named = rng.random() < 0.6
    return Problem(
        "matrix",
        [[cells.get((i, j)) for j in range(m)] for i in range(n)],
        top if named else None,
        [(side[i], top[j], cost) for (i, j), cost in costs.items()],
        n + m if sided else n,
        ["--bipartite"] * sided,
        row_names=side if named else None,
        named=named,
        usual=named and isinstance(side[0], str) and isinstance(top[0], str),
    )


def great_circle(a: list[float], b: list[float]) -> float:
    """Return the km between two places, by the chord between them."""
    ends = [(math.radians(lat), math.radians(lon)) for lat, lon in (a, b)]
    p, q = ([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)] for lat, lon in ends)
    return 2 * EARTH_KM * math.asin(math.dist(p, q) / 2)


def points(rng: Random) -> Problem:
    """Return points in the plane, on the globe or among covariates."""
    n = rng.choice([4, 6, 10, 16])
    axes = rng.choice(["x y", "lat lon", "longitude latitude", "stop_lon stop_lat", "age bmi", "age income score", ""])
    headings: list[Name] = list(axes.split())
    globe = "lat" in axes
    columns = [amounts(rng, n) for _ in range(len(headings) or rng.choice([2, 3]))]
    places = [list(place) for place in zip(*columns, strict=True)]
    if globe:
        places = [[round(rng.uniform(35, 60), 4), round(rng.uniform(-9, 30), 4)] for _ in range(n)]
    rows: list[list[Cell]] = [list(place[::-1] if globe and axes != "lat lon" else place) for place in places]
    implied = axes in ("x y", "lat lon", "longitude latitude") and rng.random() < 0.7
    flags = [] if implied else ["--metric", "haversine" if globe else "euclidean"]
    pairs = list(itertools.combinations(range(n), 2))
    if headings and rng.random() < 0.3:
        rows = [[k % 2, *row] for k, row in enumerate(rows)]
        headings, pairs = ["treat", *headings], [(i, j) for i, j in pairs if (i + j) % 2]
        flags += ["--group", "treat"]
    ids = names(rng, n, PEOPLE, ("words", "codes", "from 1", "issued") if headings else ("words", "codes"))
    named = rng.random() < 0.7
    if named:
        rows = [[name, *row] for name, row in zip(ids, rows, strict=True)]
        headings = ["name" if isinstance(ids[0], str) else rng.choice(["id", "patient_id"]), *headings]
    distance = great_circle if globe else math.dist
    edges = [(ids[i], ids[j], distance(places[i], places[j])) for i, j in pairs]
    return Problem("points", rows, headings if axes else None, edges, n, flags, named=named, usual=bool(axes) and named)
