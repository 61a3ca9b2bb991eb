// Each table operator beside the SQL that means the same, on random multigraphs. DuckDB gives the expected rows.
import fc from 'fast-check';
import { buildGraph } from '../../shared/api/table';
import { temporaryFolder } from '../support/command';
import { resultOf } from '../worker/engine/in-process';
import { layouts, multigraphs, SEED } from '../worker/engine/reference';
import { python } from './python';

const add = (a, b) => a + b;
const edgeRows = (graph) => graph.edges.toTable().map(({ srcId, dstId, attr }) => [srcId, dstId, attr]);
const keyed = (graph, pairOf) => edgeRows(graph).map(pairOf);
const weightsBySource = (graph) => keyed(graph, ([src, , weight]) => [src, weight]);
const weightsByDestination = (graph) => keyed(graph, ([, dst, weight]) => [dst, weight]);
/** A vertex's value is ten times its id. */
const valued = (graph) => graph.mapVertices((id) => 10 * id);
const contracted = (graph) =>
  valued(graph).contract(
    graph.vertices
      .toTable()
      .filter(([id]) => id % 5 !== 4)
      .map(([id]) => [id, id % 3]),
    add,
    add,
  );
const rebuilt = (graph) =>
  buildGraph(
    keyed(graph, ([src, dst, attr]) => ({ srcId: `v${src}`, dstId: `v${dst % 4}`, attr })),
    valued(graph)
      .vertices.toTable()
      .filter(([id]) => id % 2 === 0)
      .map(([id, value]) => [`v${id}`, value]),
  );

/** The SQL reads `edges (src, dst, weight)` and `vertices (id)`. Rows are compared in order. */
const CASES: [title: string, sql: string, rows: (graph) => Promise<unknown[]>][] = [
  ['toTable of edges', 'FROM edges ORDER BY ALL', (graph) => edgeRows(graph).collect()],
  [
    'toTable of vertices',
    'SELECT id, 10 * id FROM vertices ORDER BY ALL',
    (graph) => valued(graph).vertices.toTable().collect(),
  ],
  [
    'toTable of triplets',
    'SELECT 10 * src, 10 * dst, weight FROM edges ORDER BY ALL',
    (graph) =>
      valued(graph)
        .triplets.toTable()
        .map(({ srcAttr, dstAttr, attr }) => [srcAttr, dstAttr, attr])
        .collect(),
  ],
  [
    'filter and map',
    'SELECT src - dst, weight / 4 FROM edges WHERE weight > 3 ORDER BY ALL',
    (graph) =>
      edgeRows(graph)
        .filter(([, , weight]) => weight > 3)
        .map(([src, dst, weight]) => [src - dst, weight / 4])
        .collect(),
  ],
  [
    'flatMap',
    'SELECT src, unnest(range(weight % 3)) FROM edges ORDER BY ALL',
    (graph) =>
      edgeRows(graph)
        .flatMap(([src, , weight]) => Array.from({ length: weight % 3 }, (_, i) => [src, i]))
        .collect(),
  ],
  [
    'select and distinct',
    'SELECT DISTINCT dst, src FROM edges ORDER BY ALL',
    async (graph) =>
      (await graph.edges.toTable().select('dstId', 'srcId').distinct().collect()).map(Object.values),
  ],
  [
    'union',
    'FROM (SELECT src, weight FROM edges UNION ALL SELECT dst, weight FROM edges) ORDER BY ALL',
    (graph) => weightsBySource(graph).union(weightsByDestination(graph)).collect(),
  ],
  [
    'sortBy, falling',
    'FROM edges ORDER BY weight DESC, src, dst',
    (graph) =>
      edgeRows(graph)
        .sortBy(([, , weight]) => weight, false)
        .collect(),
  ],
  [
    'sortBy twice, then filter',
    'FROM edges WHERE src <> dst ORDER BY weight % 2, dst::VARCHAR DESC, src, weight',
    (graph) =>
      edgeRows(graph)
        .sortBy(([, dst]) => String(dst), false)
        .sortBy(([, , weight]) => weight % 2)
        .filter(([src, dst]) => src !== dst)
        .collect(),
  ],
  [
    'reduceByKey by a number',
    'SELECT src, sum(weight) FROM edges GROUP BY ALL ORDER BY ALL',
    (graph) => weightsBySource(graph).reduceByKey(add).collect(),
  ],
  [
    'reduceByKey by a negative or fractional number',
    'SELECT (src - dst) / 2, min(weight) FROM edges GROUP BY ALL ORDER BY ALL',
    (graph) =>
      keyed(graph, ([src, dst, weight]) => [(src - dst) / 2, weight])
        .reduceByKey(Math.min)
        .collect(),
  ],
  [
    'reduceByKey of records by a string',
    "SELECT 'é' || dst, {'edges': count(*), 'most': max(weight)} FROM edges GROUP BY ALL ORDER BY 1",
    (graph) =>
      keyed(graph, ([, dst, most]) => [`é${dst}`, { edges: 1, most }])
        .reduceByKey((a, b) => ({ edges: a.edges + b.edges, most: Math.max(a.most, b.most) }))
        .collect(),
  ],
  [
    'reduceByKey by an array',
    'SELECT [src, dst], count(*) FROM edges GROUP BY ALL ORDER BY ALL',
    (graph) =>
      keyed(graph, ([src, dst]) => [[src, dst], 1])
        .reduceByKey(add)
        .collect(),
  ],
  [
    'groupByKey',
    'SELECT dst, list(weight ORDER BY weight) FROM edges GROUP BY dst ORDER BY dst',
    (graph) => weightsByDestination(graph).groupByKey().collect(),
  ],
  [
    'groupByKey of a sorted table',
    'SELECT src, list(weight ORDER BY weight DESC) FROM edges GROUP BY src ORDER BY src',
    (graph) =>
      weightsBySource(graph)
        .sortBy(([, weight]) => -weight)
        .groupByKey()
        .collect(),
  ],
  [
    'join',
    'SELECT a.dst, [a.weight, b.weight] FROM edges a JOIN edges b ON a.dst = b.src ORDER BY ALL',
    (graph) => weightsByDestination(graph).join(weightsBySource(graph)).collect(),
  ],
  [
    'join of a cached table with itself, by an array',
    `SELECT [a.src, a.dst], [a.weight, b.weight] FROM edges a JOIN edges b USING (src, dst) ORDER BY ALL`,
    (graph) => {
      const pairs = keyed(graph, ([src, dst, weight]) => [[src, dst], weight]).cache();
      return pairs.join(pairs).collect();
    },
  ],
  [
    'leftOuterJoin',
    'SELECT a.dst, a.weight, coalesce(b.weight, -1) FROM edges a LEFT JOIN edges b ON a.dst = b.src ORDER BY ALL',
    (graph) =>
      weightsByDestination(graph)
        .leftOuterJoin(weightsBySource(graph))
        .map(([id, [into, outOf]]) => [id, into, outOf === undefined ? -1 : outOf])
        .collect(),
  ],
  [
    'count and reduce',
    'SELECT count(*), sum(weight) FROM edges',
    async (graph) => [
      [await edgeRows(graph).count(), (await keyed(graph, ([, , weight]) => weight).reduce(add)) ?? null],
    ],
  ],
  ['top', 'FROM edges ORDER BY ALL DESC LIMIT 5', (graph) => edgeRows(graph).top(5)],
  [
    'top by a comparison',
    'FROM edges ORDER BY weight DESC, src, dst LIMIT 5',
    (graph) => edgeRows(graph).top(5, (a, b) => a[2] - b[2]),
  ],
  ['take', 'FROM edges ORDER BY ALL LIMIT 4', (graph) => edgeRows(graph).take(4)],
  [
    'take from a sorted table',
    'FROM edges ORDER BY dst, weight, src LIMIT 7',
    (graph) =>
      edgeRows(graph)
        .sortBy(([, dst, weight]) => [dst, weight])
        .take(7),
  ],
  [
    'parallelize',
    'SELECT src, [weight, label] FROM edges JOIN (VALUES (0, 7), (0, 8), (2, 9)) t(src, label) USING (src) ORDER BY ALL',
    (graph) =>
      weightsBySource(graph)
        .join(
          graph.parallelize([
            [0, 7],
            [0, 8],
            [2, 9],
          ]),
        )
        .collect(),
  ],
  [
    'a table joined to the vertices',
    'SELECT id, coalesce(sum(weight), 0) FROM vertices LEFT JOIN edges ON id = dst GROUP BY id ORDER BY id',
    (graph) =>
      graph
        .outerJoinVertices(weightsByDestination(graph).reduceByKey(add), (_id, _value, total) => total ?? 0)
        .vertices.toTable()
        .collect(),
  ],
  [
    'the edges of contract',
    'SELECT src % 3, dst % 3, sum(weight) FROM edges WHERE src % 5 <> 4 AND dst % 5 <> 4 GROUP BY ALL ORDER BY ALL',
    (graph) => edgeRows(contracted(graph)).collect(),
  ],
  [
    'the vertices of contract',
    'SELECT id % 3, sum(10 * id) FROM vertices WHERE id % 5 <> 4 GROUP BY ALL ORDER BY ALL',
    (graph) => contracted(graph).vertices.toTable().collect(),
  ],
  [
    'the edges of buildGraph',
    "SELECT 'v' || src, 'v' || dst % 4, weight FROM edges ORDER BY ALL",
    (graph) => edgeRows(rebuilt(graph)).collect(),
  ],
  [
    'the vertices of buildGraph',
    `SELECT 'v' || id, if(id % 2 = 0, 10 * id, -1)
     FROM (SELECT id FROM vertices WHERE id % 2 = 0 UNION SELECT src FROM edges UNION SELECT dst % 4 FROM edges)
     ORDER BY ALL`,
    (graph) =>
      rebuilt(graph)
        .vertices.toTable()
        .map(([id, value]) => [id, value ?? -1])
        .collect(),
  ],
];

const RUN_QUERIES = `
import duckdb, json
given = json.load(open('given.json'))
answers = []
for graph in given['graphs']:
    database = duckdb.connect(config={'threads': 1})
    database.execute('CREATE TABLE vertices AS SELECT unnest(?::BIGINT[]) AS id', [graph['vertices']])
    database.execute(
        'CREATE TABLE edges AS SELECT e[1] AS src, e[2] AS dst, e[3] AS weight FROM unnest(?::BIGINT[][]) t(e)',
        [graph['edges']],
    )
    answers.append([database.execute(sql).fetchall() for sql in given['queries']])
print(json.dumps(answers))
`;

/** Few vertices make for many loops and parallel edges, and more of them for many keys in each partition. */
const GRAPHS = [
  { vertices: [0, 1], edges: [] },
  ...fc.sample(multigraphs(6), { seed: SEED, numRuns: 7 }),
  ...fc.sample(multigraphs(60), { seed: SEED, numRuns: 12 }),
];
const LAYOUTS = fc.sample(layouts, { seed: SEED, numRuns: GRAPHS.length });

/** By graph, then by case. */
let expected: unknown[][][];

beforeAll(() => {
  const queries = CASES.map(([, sql]) => sql);
  const folder = temporaryFolder({ 'given.json': JSON.stringify({ graphs: GRAPHS, queries }) });
  expected = python(RUN_QUERIES, folder);
});

test.each(CASES.map(([title, , rows], position) => ({ title, rows, position })))(
  '$title gives the rows that DuckDB does',
  async ({ rows, position }) => {
    expect(expected.flatMap((answers) => answers[position]).length).toBeGreaterThan(10);
    for (const [sample, graph] of GRAPHS.entries()) {
      for (const partitions of [1, 2, 3, 4]) {
        const setup = { ...graph, ...LAYOUTS[sample], partitions };
        const found = await resultOf(rows, setup);
        expect({ sample, partitions, rows: found }).toEqual({
          sample,
          partitions,
          rows: expected[sample][position],
        });
      }
    }
  },
);
