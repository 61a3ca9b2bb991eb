"""Loading on DuckDB, in memory and on two threads. It speaks the protocol in systems/peer.ts."""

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


def main(path: str, work: str, _source: str, answer: str) -> None:
    if work != "load":
        raise ValueError(f"unknown work {work}")
    with open(path) as file:
        has_text_ids = not file.read(1).isdigit()
    print("ready", flush=True)
    for _ in sys.stdin:
        with duckdb.connect(config={"threads": 2, "preserve_insertion_order": False}) as database:
            database.execute("SET enable_progress_bar = false")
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


if __name__ == "__main__":
    main(*sys.argv[1:])
