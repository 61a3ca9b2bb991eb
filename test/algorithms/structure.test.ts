import { superstep, temporaryFolder } from '../support/command';
import { compute } from './builtin';
import { edgesOf, path, randomGraph, range, seeded, star } from './graphs';
import * as reference from './reference';
import { expectClose, mapValues, tally, useCluster, valuesOf } from './run';

const { run, start } = useCluster();
const sparse = randomGraph(2, 120, 170);
const dense = randomGraph(3, 150, 1500);

/** Text that orders as the numbers do. */
const textId = (id) => `v${String(id).padStart(4, '0')}`;
const withTextIds = ({ vertices, edges }) => ({
  vertices: vertices.map(textId),
  edges: edges.map(([src, dst]) => [textId(src), textId(dst)]),
});
const textLabels = (labels) => Object.fromEntries(Object.entries(labels).map((pair) => pair.map(textId)));

describe('wcc', () => {
  test('labels each component with its smallest id', async () => {
    expect(await compute('wcc', sparse)).toEqual(
      reference.strongComponents(reference.directed(sparse, 'either')),
    );
  });

  test('keeps apart ids whose Java hashes are equal', async () => {
    const edges = edgesOf('Aa x, BB y');
    expect(await compute('wcc', { edges })).toEqual({ Aa: 'Aa', x: 'Aa', BB: 'BB', y: 'BB' });
  });

  test.each([1, 2])("labels 1,000 shuffled pairs with the user's own ids on %i workers", async (workers) => {
    const random = seeded(workers);
    const pairs = range(1000).map((i) => ({ order: random(1e6), ends: [`a${i}`, `b${i}`] }));
    const edges = pairs
      .sort((a, b) => a.order - b.order)
      .map(({ order, ends }) => (order % 2 ? ends : ends.toReversed()));
    const expected = Object.fromEntries(pairs.flatMap(({ ends }) => ends.map((id) => [id, ends[0]])));
    expect(await run('wcc', { edges, workers })).toEqual(expected);
  });

  test('keeps ids beyond 2^53 distinct, prints them as written and compares them by value', async () => {
    const cwd = temporaryFolder({
      'edges.txt':
        '2147483648 -1\n100000000000000000000 9007199254740993\n9223372036854775807 9007199254740992\n',
    });
    const { stdout } = await superstep(['run', 'wcc', '--edges', 'edges.txt', '--workers', '3'], { cwd });
    expect(stdout.trim().split('\n')).toEqual([
      'id,value',
      '-1,-1',
      '2147483648,-1',
      '9007199254740992,9007199254740992',
      '9007199254740993,9007199254740993',
      '9223372036854775807,9007199254740992',
      '100000000000000000000,9007199254740993',
    ]);
  });

  test('reports that a cap stopped it on a 50-vertex path', async () => {
    const job = await start({ algorithm: 'wcc', edges: path(50), params: { iterations: 31 } });
    expect((await job.report()).stoppedBy).toBe('maxIterations');
    expect(await valuesOf(job)).toMatchObject({ 32: 1, 33: 2, 50: 19 });
  });
});

test('a vertex without edges is its own component and has degree 0', async () => {
  const graph = { vertices: [1, 2, 3], edges: [[1, 2]] };
  expect(await compute('wcc', graph)).toEqual({ 1: 1, 2: 1, 3: 3 });
  expect(await compute('degrees', graph)).toEqual({ 1: 1, 2: 1, 3: 0 });
});

test('a vertex row twice is one vertex and a warning; an empty id is an error with its place', async () => {
  const cwd = temporaryFolder({
    'edges.csv': '1,2\n',
    'twice.csv': 'id,name\n1,a\n2,b\n1,c\n',
    'empty.csv': 'id,name\n1,a\n,b\n',
  });
  const wcc = (file) => superstep(['run', 'wcc', '--edges', 'edges.csv', '--vertices', file], { cwd });
  expect(await wcc('twice.csv')).toMatchObject({
    status: 0,
    stdout: 'id,value\n1,1\n2,1\n',
    stderr: expect.stringMatching(/warning/i),
  });
  expect(await wcc('empty.csv')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/empty\.csv\D+3\b/),
  });
});

test.each(['in', 'out'])('degrees counts %s-edges, loops and parallel ones too', async (direction) => {
  const { edges } = reference.directed(sparse, direction);
  const expected = reference.eachVertex(sparse, (id) => edges.filter(([src]) => src === id).length);
  expect(await compute('degrees', sparse, { direction })).toEqual(expected);
});

describe('scc', () => {
  test('labels each component with its smallest id', async () => {
    expect(await run('scc', withTextIds(sparse))).toEqual(textLabels(reference.strongComponents(sparse)));
  });

  test('runs to the end of a chain of components, in far fewer rounds than it has links', async () => {
    const backwards = range(50).map((i) => [2 * i + 2, 2 * i + 1]);
    const job = await start({ algorithm: 'scc', edges: [...path(100), ...backwards] });
    expect(Object.values(await valuesOf(job))).toEqual(range(100).map((i) => i + 1 - (i % 2)));
    expect((await job.report()).supersteps.length).toBeLessThan(1000);
  });
});

describe('cdlp', () => {
  test('takes the commonest label, and the smallest on a tie', async () => {
    const expected = textLabels(reference.labelPropagation(sparse, 3));
    expect(await run('cdlp', withTextIds(sparse), { iterations: 3 })).toEqual(expected);
  });

  test('counts the votes of hubs', async () => {
    expect(await compute('cdlp', dense, { iterations: 2 })).toEqual(reference.labelPropagation(dense, 2));
  });

  test('oscillates on one edge and stops at the cap', async () => {
    const job = await start({ algorithm: 'cdlp', edges: [[1, 2]], params: { iterations: 5 } });
    expect(await valuesOf(job)).toEqual({ 1: 2, 2: 1 });
    expect((await job.report()).stoppedBy).toBe('maxIterations');
  });
});

describe('triangles', () => {
  test('ignores direction, loops and parallel edges', async () => {
    expect(await compute('triangles', dense)).toEqual(reference.triangles(dense));
  });

  test('counts those of two joined hubs on a 100,000-vertex ring', async () => {
    const ring = [...path(100_000), [100_000, 1]];
    const secondHub = [[-1, 0], ...star(100_000).map(([, leaf]) => [-1, leaf])];
    const counts = await run('triangles', {
      edges: [...star(100_000), ...ring, ...secondHub],
      partitions: 1,
    });
    expect([counts[0], counts[-1]]).toEqual([200_000, 200_000]);
    expect(tally(counts).get(5)).toBe(100_000);
  });
});

test('lcc counts directed edges among distinct neighbours', async () => {
  expectClose(await compute('lcc', dense), reference.clustering(dense));
});

test('k-core agrees with peeling one vertex at a time', async () => {
  expect(await run('k-core', dense)).toEqual(reference.coreNumbers(dense));
});

test('algorithms are called from a job, keep the edges, and take a graph without edges', async () => {
  const cwd = temporaryFolder({
    'job.ts': `
      import * as superstep from 'superstep';
      export default superstep.defineJob(async (graph) => {
        const found = {};
        for (const name of ['wcc', 'scc', 'cdlp', 'lcc', 'triangles', 'kCore', 'kHopCounts', 'pagerank']) {
          const result = await superstep[name](graph);
          const bare = await superstep[name](graph.subgraph({ epred: () => false }));
          found[name] = {
            weights: (await result.edges.collect()).map((edge) => edge.attr),
            bare: (await bare.vertices.collect()).map(([, value]) => value),
          };
        }
        return found;
      });`,
  });
  const edges = edgesOf('1 1 5, 1 2 6, 2 1 7');
  const [{ value }] = await (await start({ jobFile: `${cwd}/job.ts`, edges })).collect();
  const bare = { wcc: [1, 2], scc: [1, 2], cdlp: [1, 2], pagerank: [0.5, 0.5] };
  expect(Object.keys(value)).toHaveLength(8);
  expect(value).toEqual(mapValues(value, (_, name) => ({ weights: [5, 6, 7], bare: bare[name] ?? [0, 0] })));
});
