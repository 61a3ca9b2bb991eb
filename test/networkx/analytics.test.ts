import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { disconnected, modularityOf } from '../algorithms/definitions';
import { randomGraph, range, seeded, star } from '../algorithms/graphs';
import { expectClose, useCluster, valuesOf } from '../algorithms/run';
import { dataFile } from '../public-data/data';
import { expected } from './python';

const { run, start } = useCluster({ workers: 2, threads: 1 });
const rowsOf = async (algorithm, graph, params = {}) =>
  (await start({ algorithm, params, ...graph })).collect();
const sum = (numbers: number[]) => numbers.reduce((a, b) => a + b, 0);

describe.each([
  ['a sparse graph in pieces', randomGraph(21, 400, 450)],
  ['a dense graph', randomGraph(22, 150, 2500)],
  ['a sparse undirected graph', { ...randomGraph(23, 300, 330), undirected: true }],
  ['a graph whose weights are tenths', { ...randomGraph(24, 120, 900), undirected: true, tenths: true }],
])('on %s', (_name, { tenths, ...graph }: ReturnType<typeof randomGraph> & { tenths?: boolean }) => {
  if (tenths) graph.edges = graph.edges.map(([src, dst, weight]) => [src, dst, weight / 10]);

  test.each([
    ['betweenness', {}],
    ['betweenness', { weighted: true, normalized: true }],
    ['closeness', {}],
    ['closeness', { weighted: true }],
    ['closeness', { harmonic: true }],
    ['closeness', { harmonic: true, weighted: true }],
  ])('%s with %j agrees to 1e-9', async (algorithm, params) => {
    expectClose(await run(algorithm, graph, params), expected(algorithm, graph, params));
  });

  test.each(['jaccard', 'adamic-adar'])('similar by %s has the best scores', async (metric) => {
    const rows = await rowsOf('similar', graph, { metric, top: 3 });
    const wanted = expected('similar', graph, { metric, top: 3 });
    expectClose(
      rows.map(({ value }) => value),
      wanted,
    );
  });

  test('spanning-forest has as many edges, which weigh as much', async () => {
    const weights = (await rowsOf('spanning-forest', graph)).map(({ value }) => value);
    expect(weights.sort((a, b) => a - b)).toEqual(expected('spanning-forest', graph));
  });
});

function realGraph(name: string, [src, dst]: number[]) {
  const bytes = readFileSync(dataFile('real', name));
  const lines = String(name.endsWith('.gz') ? gunzipSync(bytes) : bytes)
    .trim()
    .split(/\r?\n/);
  const rows = lines.filter((line) => /^\d/.test(line)).map((line) => line.split(/\s+/).map(Number));
  // Matrix Market's first row holds its sizes.
  const edges = rows
    .slice(name.endsWith('.mtx') ? 1 : 0)
    .map((row, i) => [row[src], row[dst], 1 + ((i * i) % 7)]);
  return { edges, vertices: [...new Set(edges.flatMap(([a, b]) => [a, b]))] };
}

describe.each([
  ['karate.mtx', [0, 1]],
  ['facebook_combined.txt', [0, 1]],
  ['wiki-Vote.txt', [0, 1]],
  ['p2p-Gnutella08.txt.gz', [0, 1]],
  ['cal.cedge', [1, 2]],
])('on %s', (name, columns) => {
  test.each([
    ['leiden', false],
    ['leiden', true],
    ['louvain', false],
    ['louvain', true],
  ])(
    "%s with weighted=%p comes within 0.01 of igraph's modularity, and reports its own",
    async (algorithm, weighted) => {
      const graph = realGraph(name, columns);
      const job = await start({ algorithm, params: { weighted }, edges: graph.edges });
      const labels = new Map((await job.collect()).map(({ id, value }) => [id, value]));
      const modularity = modularityOf(graph.edges, labels, weighted);
      expect(modularity).toBeGreaterThan(expected(algorithm, graph, { weighted }) - 0.01);
      expect((await job.report()).supersteps.at(-1).aggregators.modularity).toBeCloseTo(modularity, 10);
      if (algorithm === 'leiden') expect(disconnected(graph.edges, labels)).toEqual([]);
    },
  );
});

test.each(['leiden', 'louvain'])(
  '%s on a graph too large to copy is as good, and the same on any partitions',
  async (algorithm) => {
    // 300 groups of 200, with half of the edges inside one.
    const random = seeded(5);
    const edges = range(600_000).map((i) => {
      const src = random(60_000);
      return [src, i % 2 === 0 ? random(60_000) : src - (src % 200) + random(200), 1 + random(3)];
    });
    const [first, second] = [
      await run(algorithm, { edges, partitions: 2 }, { weighted: true }),
      await run(algorithm, { edges, partitions: 5 }, { weighted: true }),
    ];
    expect(second).toEqual(first);
    const labels = new Map(Object.entries(first).map(([id, label]) => [Number(id), label]));
    const planted = new Map(range(60_000).map((id) => [id, Math.floor(id / 200)]));
    expect(modularityOf(edges, labels, true)).toBeGreaterThan(modularityOf(edges, planted, true) - 0.01);
    if (algorithm === 'leiden') expect(disconnected(edges, labels)).toEqual([]);
  },
  180_000,
);

test('betweenness on a grid of 600 × 600 is finite, and adds up to the inner vertices of the paths', async () => {
  const SIDE = 600;
  const edges = range(SIDE * SIDE).flatMap((id) => [
    ...((id + 1) % SIDE ? [[id, id + 1]] : []),
    ...(id + SIDE < SIDE * SIDE ? [[id, id + SIDE]] : []),
  ]);
  const values: number[] = Object.values(
    await run('betweenness', { edges, undirected: true }, { samples: 40 }),
  );
  expect(values.filter((value) => !Number.isFinite(value))).toEqual([]);
  // Two cells are two thirds of the side apart, on average.
  const pairs = SIDE ** 4 / 2;
  expect(Math.abs(sum(values) / pairs / ((2 / 3) * SIDE - 1) - 1)).toBeLessThan(0.1);
}, 180_000);

describe('with a hub of 100,000 edges and 128 MiB', () => {
  const small = useCluster({ workers: 2, memoryBudgetBytes: 2 ** 27 });
  const hub = { edges: star(100_000), undirected: true };

  test.each([
    ['leiden', {}, 100_001],
    ['louvain', {}, 100_001],
    ['betweenness', { samples: 100 }, 100_001],
    ['closeness', { approximate: true }, 100_001],
    ['similar', { top: 3 }, 300_000],
    ['path', { source: 5, target: 7 }, 3],
    ['spanning-forest', {}, 100_000],
    ['walks', { length: 10, count: 1, p: 2, q: 0.5 }, 100_001],
  ])('%s runs', async (algorithm, params, rows) => {
    expect(await (await small.start({ algorithm, params, ...hub })).collect()).toHaveLength(rows);
  });

  test("the hub's approximate closeness is near 1", async () => {
    const found = await valuesOf(
      await small.start({ algorithm: 'closeness', params: { approximate: true }, ...hub }),
    );
    expectClose([found[0], found[1]], [1, 0.5], 0.1);
  });
});
