"""The benchmark's work on DuckDB, in memory and on two threads. It speaks the protocol in systems/peer.ts."""

import sys
import time

import duckdb

READ = """
    CREATE TABLE {table} AS FROM read_csv(
        $path, delim = ' ', header = false, quote = '', auto_detect = false,
        columns = {{'src': '{type}', 'dst': '{type}'}}
    )
"""
NUMBER = """
    CREATE TABLE names AS
        SELECT name, row_number() OVER ()::INTEGER AS id FROM (SELECT src AS name FROM named UNION SELECT dst FROM named);
    CREATE TABLE edges AS
        SELECT a.id AS src, b.id AS dst FROM named JOIN names a ON src = a.name JOIN names b ON dst = b.name
"""
DEGREES = "SELECT id, count(*) AS degree FROM (SELECT src AS id FROM edges UNION ALL SELECT dst FROM edges) GROUP BY id"
COUNT_BY_SOURCE = "CREATE TABLE answer AS SELECT src, count(*) FROM edges GROUP BY src"
COUNT_CYCLES = """
    CREATE TABLE answer AS
        SELECT count(*) FROM edges a JOIN edges b ON a.dst = b.src JOIN edges c ON b.dst = c.src AND c.dst = a.src
"""
LIST_NEIGHBOURS = """
    CREATE OR REPLACE TABLE links AS
        SELECT * FROM (SELECT src AS id, dst AS via FROM edges UNION SELECT dst, src FROM edges) WHERE id <> via;
    CREATE OR REPLACE TABLE degrees AS SELECT id, count(*) AS degree FROM links GROUP BY id;
    CREATE TABLE answer (src INTEGER, dst INTEGER, jaccard DOUBLE)
"""
# All pairs at once would not fit in memory, so each statement takes a slice of the vertices.
# Keeping the best ten with `max` took less time than numbering the rows in a window.
SLICES = 64
ADD_BEST_MATCHES = """
    INSERT INTO answer
    WITH pairs AS (
        SELECT a.id AS src, b.id AS dst, count(*) AS shared FROM links a JOIN links b USING (via)
        WHERE a.id % {slices} = {slice} AND a.id <> b.id GROUP BY ALL
    ), matches AS (
        SELECT src, struct_pack(jaccard := shared / (a.degree + b.degree - shared), negated_dst := -dst) AS match
        FROM pairs JOIN degrees a ON src = a.id JOIN degrees b ON dst = b.id
    )
    SELECT src, -best.negated_dst, best.jaccard
    FROM (SELECT src, unnest(max(match, 10)) AS best FROM matches GROUP BY src)
"""
STATEMENTS = {
    "reduceByKey": [COUNT_BY_SOURCE],
    "cycles": [COUNT_CYCLES],
    "similar": [LIST_NEIGHBOURS, *(ADD_BEST_MATCHES.format(slices=SLICES, slice=i) for i in range(SLICES))],
}


def connect(answer: str) -> duckdb.DuckDBPyConnection:
    database = duckdb.connect(
        config={"threads": 2, "preserve_insertion_order": False, "temp_directory": f"{answer}.spill"}
    )
    database.execute("SET enable_progress_bar = false")
    return database


def time_loads(path: str, answer: str) -> None:
    with open(path) as file:
        has_text_ids = not file.read(1).isdigit()
    print("ready", flush=True)
    for _ in sys.stdin:
        with connect(answer) as database:
            start = time.perf_counter()
            if has_text_ids:
                database.execute(READ.format(table="named", type="VARCHAR"), {"path": path})
                database.execute(NUMBER)
            else:
                database.execute(READ.format(table="edges", type="INTEGER"), {"path": path})
            elapsed_ms = (time.perf_counter() - start) * 1000
            degrees = f"SELECT name, degree FROM ({DEGREES}) JOIN names USING (id)" if has_text_ids else DEGREES
            database.sql(degrees).write_csv(answer, header=False)
        print(elapsed_ms, flush=True)


def time_queries(path: str, work: str, answer: str) -> None:
    database = connect(answer)
    database.execute(READ.format(table="edges", type="INTEGER"), {"path": path})
    print("ready", flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        for statement in STATEMENTS[work]:
            database.execute(statement)
        elapsed_ms = (time.perf_counter() - start) * 1000
        database.table("answer").write_csv(answer, header=False)
        database.execute("DROP TABLE answer")
        print(elapsed_ms, flush=True)


def main(path: str, work: str, _source: str, answer: str) -> None:
    if work == "load":
        time_loads(path, answer)
    else:
        time_queries(path, work, answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
