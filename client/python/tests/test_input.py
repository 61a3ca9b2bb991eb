import json
import math
import zipfile
from pathlib import Path

import pandas
import pytest
from conftest import REPOSITORY, Cluster

from superstep_graph import Client, InputError, Job, UsageError

EDGES = REPOSITORY / "examples" / "shortest-paths" / "edges.txt"


def values(job: Job) -> dict[object, object]:
    return {row["id"]: row["value"] for row in job.rows()}


def test_uploads_a_file(client: Client) -> None:
    job = client.run("sssp", EDGES, params={"source": 5})
    assert values(job) == {1: 15, 2: 12, 3: 8, 4: 14, 5: 0, 6: 3}


def test_reads_a_file_of_the_workers_by_column_numbers(client: Client, cluster: Cluster) -> None:
    (cluster.folder / "pair.txt").write_text("1 2\n")
    job = client.run("bfs", "data://pair.txt", src=2, dst=1, params={"source": 1})
    assert values(job) == {1: 0, 2: math.inf}


def test_uploads_the_parts_of_a_spark_folder(client: Client, tmp_path: Path) -> None:
    (tmp_path / "part-0.csv").write_text("src,dst\n1,2\n")
    (tmp_path / "part-1.csv").write_text("src,dst\n2,3\n")
    (tmp_path / "_SUCCESS").write_text("7,8\n")
    (tmp_path / ".part-0.csv.crc").write_bytes(b"\0\1")
    assert values(client.run("wcc", tmp_path)) == {1: 1, 2: 1, 3: 1}


@pytest.mark.parametrize("path", [".", "src=1", "*/*.jsonl"])
def test_uploads_the_log_of_a_delta_table(client: Client, tmp_path: Path, path: str) -> None:
    log = [
        {"protocol": {"minReaderVersion": 1}},
        {"metaData": {"schemaString": '{"fields":[]}', "partitionColumns": ["src"]}},
        {"add": {"path": "src=1/new.jsonl", "partitionValues": {"src": "1"}}},
    ]
    files = {
        f"_delta_log/{0:020}.json": "\n".join(map(json.dumps, log)),
        "src=1/new.jsonl": '{"dst": 2}',
        "src=1/old.jsonl": '{"dst": 3}',
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert values(client.run("wcc", tmp_path / path)) == {1: 1, 2: 1}


def test_reads_the_named_member_of_an_archive(client: Client, tmp_path: Path) -> None:
    with zipfile.ZipFile(tmp_path / "graphs.zip", "w") as archive:
        archive.writestr("a.dot", "digraph { 1 -> 2 }")
        archive.writestr("b.dot", "digraph { 3 -> 4 }")
    assert values(client.run("wcc", tmp_path / "graphs.zip", member="b.dot")) == {3: 3, 4: 3}


def test_a_frame_goes_in_and_comes_out_with_exact_weights(client: Client) -> None:
    edges = pandas.DataFrame({"Weight": [0.1 + 0.2], "Target": ["007"], "Source": ["7"]})
    frame = client.run("sssp", edges, pandas.DataFrame({"id": ["Zoë"]}), params={"source": "7"}).to_pandas()
    assert frame.to_dict("list") == {"id": ["007", "7", "Zoë"], "value": [0.1 + 0.2, 0, math.inf]}


def test_text_ids_stay_text_and_large_ids_stay_exact(client: Client) -> None:
    assert values(client.run("wcc", pandas.DataFrame([["1", "2"]]))) == {"1": "1", "2": "1"}
    large = pandas.DataFrame([[2**53, 2**53 + 1]])
    assert list(values(client.run("wcc", large))) == ["9007199254740992", "9007199254740993"]


def test_vertex_columns_reach_the_job(client: Client) -> None:
    vertices = pandas.DataFrame({"id": [1, 2, 3], "age": [30, 20, 40]})
    job = client.run("max-value", pandas.DataFrame([[1, 2]]), vertices, params={"column": "age"})
    assert values(job) == {1: 30, 2: 30, 3: 40}


def test_file_options_do_not_touch_a_frame(client: Client, tmp_path: Path) -> None:
    edges = pandas.DataFrame([["a", "b"]])
    (tmp_path / "vertices.csv").write_text("id\nZoë\n", encoding="utf-16-le")
    job = client.run("wcc", edges, tmp_path / "vertices.csv", encoding="utf-16le")
    assert values(job) == {"Zoë": "Zoë", "a": "a", "b": "a"}
    with pytest.raises(UsageError, match="header is for an edge file"):
        client.run("wcc", edges, header=True)


def test_a_large_frame_travels_in_many_messages(client: Client) -> None:
    count = 150_000
    edges = pandas.DataFrame({"src": range(0, 2 * count, 2), "dst": range(1, 2 * count, 2)})
    frame = client.run("wcc", edges).to_pandas()
    assert frame["id"].tolist() == list(range(2 * count))
    assert frame["value"].tolist() == [vertex - vertex % 2 for vertex in range(2 * count)]


def test_a_missing_file_is_named(client: Client) -> None:
    with pytest.raises(InputError, match=r"absent\.csv"):
        client.run("wcc", "absent.csv")
