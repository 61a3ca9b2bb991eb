import { join } from 'node:path';
import { temporaryFolder } from '../support/command';
import { compute } from './builtin';
import { acyclic, edgesOf, path, randomGraph, range, withNegativeWeights } from './graphs';
import * as reference from './reference';
import { expectClose, mapValues, useCluster } from './run';

const { run, start } = useCluster();
const graph = randomGraph(1, 80, 200);
const source = graph.edges[0][0];

describe('sssp', () => {
  test('gives least total weights, and Infinity out of reach', async () => {
    expect(await compute('sssp', graph, { source })).toEqual(reference.distances(graph, source));
  });

  test('allows negative weights', async () => {
    const hilly = withNegativeWeights(graph);
    expect(await compute('sssp', hilly, { source })).toEqual(reference.distances(hilly, source));
  });

  test('gives predecessors that lead to the source, past a cycle that weighs nothing', async () => {
    const edges = edgesOf('9 2 1, 2 1 0, 1 2 0, 9 3 5, 1 3 1, 4 9 1');
    expect(await compute('sssp', { edges }, { source: 9, paths: true })).toEqual({
      9: { distance: 0, predecessor: null },
      2: { distance: 1, predecessor: 9 },
      1: { distance: 1, predecessor: 2 },
      3: { distance: 2, predecessor: 1 },
      4: { distance: Infinity, predecessor: null },
    });
  });

  test('names a vertex of a negative cycle without waiting for round |V|', async () => {
    const edges = edgesOf('1 2 1, 2 3 1, 3 4 -3, 4 2 1, 4 5 1');
    await expect(run('sssp', { edges, vertices: range(1000) }, { source: 1 })).rejects.toMatchObject({
      kind: 'job',
      message: expect.stringMatching(/vertex 1 reaches a negative cycle through vertex [234],/),
    });
  });

  test('finds a negative cycle that is the whole graph', async () => {
    const edges = edgesOf('1 2 1, 2 3 1, 3 1 -3');
    await expect(compute('sssp', { edges }, { source: 1 })).rejects.toThrow('negative cycle');
  });

  test('does not take rounding for a negative cycle', async () => {
    const edges = edgesOf('0 1 1, 1 2 0.4, 2 1 -0.4');
    expect(await compute('sssp', { edges }, { source: 0 })).toEqual({ 0: 0, 1: 1, 2: 1.4 });
  });

  test('gives differences in height when every cycle weighs nothing', async () => {
    const tenths = (id) => (id * 7919) % 1009;
    const edges = graph.edges.map(([src, dst]) => [src, dst, (tenths(dst) - tenths(src)) / 10]);
    const expected = mapValues(reference.distances(graph, source, false), (hops, id) =>
      hops === Infinity ? hops : (tenths(id) - tenths(source)) / 10,
    );
    expectClose(await compute('sssp', { ...graph, edges }, { source }), expected);
  });

  test.each(['0 1 1, 1 2 0.4, 2 1 -0.400000000001', '0 1 4000000000000000, 1 2 1, 2 1 -2'])(
    'finds the barely negative cycle in %s',
    async (text) => {
      await expect(compute('sssp', { edges: edgesOf(text) }, { source: 0 })).rejects.toThrow(
        'negative cycle',
      );
    },
  );

  test('ignores a negative cycle out of reach', async () => {
    const edges = edgesOf('1 2 4, 3 3 -1, 3 2 -9');
    expect(await compute('sssp', { edges }, { source: 1 })).toEqual({ 1: 0, 2: 4, 3: Infinity });
  });

  test('reaches the end of a 10,000-vertex path', async () => {
    expect((await run('sssp', { edges: path(10_000), workers: 1 }, { source: 1 }))[10_000]).toBe(9999);
  });
});

test('bfs counts hops and ignores weights', async () => {
  expect(await compute('bfs', graph, { source })).toEqual(reference.distances(graph, source, false));
});

describe('landmarks', () => {
  test('gives hops to the landmarks that a vertex reaches', async () => {
    const ids = [source, graph.vertices[5], graph.vertices.at(-1)];
    const expected = mapValues(
      reference.allHops(graph),
      (hops) => new Map(ids.filter((id) => hops[id] < Infinity).map((id) => [id, hops[id]])),
    );
    expect(await run('landmarks', graph, { ids: ids.join() })).toEqual(expected);
  });

  test('takes ids that hold commas as a JSON array', async () => {
    const values = await compute('landmarks', { edges: [['Ann', 'Doe, J']] }, { ids: '["Doe, J"]' });
    expect(values.Ann).toEqual(new Map([['Doe, J', 1]]));
  });
});

describe('critical-path', () => {
  test('gives earliest and latest times', async () => {
    const plan = acyclic(graph);
    expect(await run('critical-path', plan)).toEqual(reference.schedule(plan));
  });

  test('does not take rounding for slack', async () => {
    const edges = edgesOf('1 2 0.1, 2 3 0.2, 3 4 0.3, 1 5 0.5');
    const critical = mapValues(await compute('critical-path', { edges }), (event) => event.critical);
    expect(critical).toEqual({ 1: true, 2: true, 3: true, 4: true, 5: false });
  });

  test('refuses a cycle, naming an edge on it and not one after it', async () => {
    const edges = edgesOf('9 5, 5 6, 6 5, 6 1, 1 2');
    await expect(run('critical-path', { edges })).rejects.toMatchObject({
      kind: 'job',
      message: expect.stringContaining('the edge from 5 to 6 is on a cycle'),
    });
  });
});

describe('max-value', () => {
  const vertices = [
    { id: 1, age: 3 },
    { id: 2, age: 6 },
    { id: 3, age: -2 },
  ];
  const edges = edgesOf('1 2, 2 4, 3 1, 5 3');

  test('spreads values along edges only', async () => {
    const values = await run('max-value', { edges, vertices }, { column: 'age' });
    expect(values).toEqual({ 1: 3, 2: 6, 3: -2, 4: 6, 5: -Infinity });
  });

  test('keeps 2^53 - 1, and refuses to round 2^53 + 1', async () => {
    const holding = (value) => run('max-value', { edges: [[1, 2]], vertices: [{ id: 1, value }] });
    expect((await holding(2n ** 53n - 1n))[2]).toBe(9007199254740991);
    await expect(holding(2n ** 53n + 1n)).rejects.toThrow('"9007199254740993", which is too large');
  });

  test('refuses a misspelt column, a value that is no number, and no vertex file', async () => {
    await expect(run('max-value', { edges, vertices }, { column: 'aeg' })).rejects.toThrow(
      'did you mean "age"',
    );
    await expect(run('max-value', { edges, vertices: [{ id: 1, value: 'old' }] })).rejects.toThrow(
      'vertex 1 is "old", which is not a number',
    );
    await expect(run('max-value', { edges })).rejects.toThrow('needs a vertex file');
  });
});

describe('weights that are not numbers', () => {
  test.each([
    ['sssp', { source: 1 }],
    ['sssp', { source: 1, paths: true }],
    ['critical-path', {}],
    ['svd++', {}],
  ])('%s with %j refuses edge records', async (algorithm, params) => {
    const edges = join(temporaryFolder({ 'e.csv': 'src,dst,cost\n3,4,1\n1,2,5\n' }), 'e.csv');
    await expect(run(algorithm, { edges, edgeRecord: true }, params)).rejects.toMatchObject({
      kind: 'job',
      message: expect.stringContaining('the edge from 1 to 2 has a record'),
    });
  });

  test.each([
    ["'3'", 'a string'],
    ['null', 'null'],
    ['NaN', 'NaN'],
  ])('sssp in a job refuses %s', async (attr, found) => {
    const job = `import { sssp } from 'superstep';
      export default (graph) => sssp(graph.mapEdges(() => ${attr}), { source: 1 });`;
    const jobFile = join(temporaryFolder({ 'job.ts': job }), 'job.ts');
    await expect(start({ jobFile, edges: [[1, 2]] })).rejects.toThrow(`from 1 to 2 has ${found};`);
  });
});
