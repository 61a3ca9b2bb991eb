"""What goes into a local engine, and what comes out."""

import math
from pathlib import Path
from typing import Any

import networkx
import numpy
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse

import superstep_graph as sg
from superstep_graph import _input

TRIPLES = [(0, 1, 0.5), (1, 2, 2.0), (0, 2, 4.0)]
COLUMNS: dict[str, Any] = {"cost": [0.5, 2.0, 4.0], "to": [1, 2, 2], "from": [0, 1, 0]}


def values(job: sg.Job) -> dict[Any, Any]:
    table = job.to_arrow()
    return dict(zip(table["id"].to_pylist(), table["value"].to_pylist(), strict=True))


def distances(edges: Any, source: Any = 0, **options: Any) -> dict[Any, Any]:
    return values(sg.run("sssp", edges, params={"source": source}, **options))


EDGES = {
    "pandas": pandas.DataFrame(COLUMNS, index=[7, 8, 9]),
    "pandas without names": pandas.DataFrame(TRIPLES),
    "pandas categories": pandas.DataFrame(COLUMNS).astype({"to": "category"}),
    "polars": polars.DataFrame(COLUMNS).with_columns(note=polars.lit("x").cast(polars.Categorical)),
    "lazy polars": polars.LazyFrame(COLUMNS),
    "arrow": pyarrow.table(COLUMNS),
    "numpy": numpy.array(TRIPLES),
    "numpy records": numpy.array(TRIPLES, [("src", "u8"), ("dst", "i2"), ("weight", "f4")]),
    "scipy": scipy.sparse.coo_array(([0.5, 2, 1, 3], ([0, 1, 0, 0], [1, 2, 2, 2])), (3, 3)),
    "networkx": networkx.DiGraph([(a, b, {"weight": weight}) for a, b, weight in TRIPLES]),
    "edge view": networkx.DiGraph([(a, b, {"weight": weight}) for a, b, weight in TRIPLES]).edges(data=True),
    "iterator": iter(TRIPLES),
    "dicts": pandas.DataFrame(COLUMNS).to_dict("records"),
}


@pytest.mark.parametrize("kind", EDGES)
def test_every_kind_of_edges_gives_the_same_graph(kind: str) -> None:
    assert distances(EDGES[kind]) == {0: 0, 1: 0.5, 2: 2.5}


def test_paths_are_read_from_the_present_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    sg.run("wcc", [(1, 2)])
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("0 1\n")
    Path("b.txt").write_text("1 2\n")
    assert distances(["a.txt", Path("b.txt")]) == {0: 0, 1: 1, 2: 2}


def test_a_graph_brings_its_direction_attributes_and_lone_vertices() -> None:
    graph: Any = networkx.Graph([("3", "2")])
    graph.add_edge("2", "1", km=3)
    graph.add_node("lone", age=9)
    assert distances(graph, "1", weight="km") == {"1": 0, "2": 3, "3": 4, "lone": math.inf}
    networkx.set_node_attributes(graph, {"1": 5, "2": 1, "3": 2}, "age")
    assert values(sg.run("max-value", graph, params={"column": "age"})) == {"1": 5, "2": 5, "3": 5, "lone": 9}
    assert values(sg.run("degrees", networkx.empty_graph(2))) == {0: 0, 1: 0}
    assert values(sg.run("degrees", scipy.sparse.eye(3, k=2), [1, 5])) == {0: 1, 1: 0, 2: 1, 5: 0}
    assert values(sg.run("degrees", [])) == {}


def test_options_name_a_frames_columns() -> None:
    frame = pandas.DataFrame([(1, 0, 7)])
    assert distances(frame, src=1, dst=0, weight=2) == {0: 0, 1: 7}
    assert distances(pandas.DataFrame(COLUMNS), weight="none") == {0: 0, 1: 1, 2: 1}


def test_ids_are_text_only_if_the_ends_are() -> None:
    assert distances(pandas.DataFrame({"src": [0], "dst": [1], "note": ["x"]})) == {0: 0, 1: 1}
    assert distances(pandas.DataFrame({"src": ["0"], "dst": ["1"], "year": [2020]})) == {"0": 0, "1": 1}
    assert values(sg.run("wcc", [(str(2**60), "1")])) == {"1": "1", str(2**60): "1"}


@pytest.mark.parametrize(("far", "kind"), [(-(2**40), "int64"), (2**53 + 1, "int64"), (2**64 - 1, "uint64")])
def test_long_ids_stay_exact_integers(far: int, kind: str) -> None:
    job = sg.run("wcc", [(far, far - 1), (1, 2)])
    assert values(job) == {far: far - 1, far - 1: far - 1, 1: 1, 2: 1}
    assert list(job.to_pandas().dtypes) == [kind, kind]


def test_a_named_graph_remembers_that_its_ids_are_integers() -> None:
    with sg.local(threads=1) as client:
        graph = client.load("follows", [(1, 2), (2**60, 2**60 + 1)])
        route = client.run("path", graph, params={"source": 1, "target": 2}).to_polars()
        assert route["id"].to_list() == [1, 2]
        assert values(client.run("k-hop", graph, params={"k": 1}))[2**60] == [2**60 + 1]
    assert values(sg.run("leiden", graph))[2**60 + 1] == 2**60


def test_records_become_typed_columns_and_maps_do_not() -> None:
    job = sg.run("sssp", [(1, 2, 0.5), (3, 1, 1)], params={"source": 1, "paths": True})
    expected = {"id": [1, 2, 3], "distance": [0, 0.5, math.inf], "predecessor": [None, 1, None]}
    assert job.to_arrow().to_pydict() == job.to_polars().to_dict(as_series=False) == expected
    assert list(job.to_pandas().dtypes) == ["int64", "float64", "Int64"]
    maps = sg.run("landmarks", [(1, 2)], params={"ids": "1,2"})
    assert maps.to_pandas()["value"].tolist() == [{"1": 0, "2": 1}, {"2": 0}]
    assert maps.to_arrow().schema.field("value").type == pyarrow.map_(pyarrow.string(), pyarrow.int64())


def test_a_measure_stays_a_float_when_it_is_whole() -> None:
    assert list(sg.run("betweenness", [(1, 2), (2, 3)]).to_pandas().dtypes) == ["int64", "float64"]


def test_a_large_table_goes_in_parts(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_input, "_PART_BYTES", 200_000)
    ends = numpy.arange(100_000).reshape(-1, 2)
    assert values(sg.run("wcc", ends)) == {vertex: vertex - vertex % 2 for vertex in range(100_000)}


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        (42, "the edges must be a pandas.*not int"),
        ({"ab": 1}, "not dict"),
        ([(1, 2), "ab"], r"edges\[1\] is 'ab'"),
        ([(1, 2), (2, 3, 1.0)], "has a weight, unlike"),
        ([((0, 0), (0, 1))], "neither an integer nor text"),
        (numpy.zeros((2, 5)), r"the shape \(2, 5\)"),
        (scipy.sparse.eye(2, 3), "is square"),
        (networkx.Graph([(1, "1")]), "all integers or all text"),
        (pandas.DataFrame({"src": [1, None], "dst": [2, 3]}), "row 2: an id is empty"),
        (pandas.DataFrame({"src": [1.5], "dst": [2]}), "neither text nor an exact integer"),
        (pandas.DataFrame({"src": [0], "dst": [2], "cost": [1], "length": [2]}), 'weight="cost"'),
        (pyarrow.table({"src": [0], "dst": [2], "weight": [math.nan]}), "the weight is empty"),
    ],
)
def test_bad_edges_are_named(edges: Any, message: str) -> None:
    with pytest.raises(sg.InputError, match=message):
        distances(edges)
