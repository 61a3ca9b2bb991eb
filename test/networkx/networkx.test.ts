import { acyclic, randomGraph, withNegativeWeights } from '../algorithms/graphs';
import { expectClose, mapValues, useCluster } from '../algorithms/run';
import { expected } from './python';

const { run } = useCluster({ workers: 3, memoryBudgetBytes: 2 ** 24 });

describe.each([
  ['a sparse graph', randomGraph(11, 3000, 4500)],
  ['a dense graph', randomGraph(12, 400, 8000)],
  ['a sparse undirected graph', { ...randomGraph(13, 1500, 1800), undirected: true }],
  ['a dense undirected graph', { ...randomGraph(14, 200, 3000), undirected: true }],
])('on %s', (_name, graph) => {
  const source = graph.edges[0][0];
  const isDirected = !('undirected' in graph);

  test.each([
    ['sssp', { source }, isDirected ? withNegativeWeights(graph) : graph],
    ['bfs', { source }, graph],
    ['wcc', {}, graph],
    ['scc', {}, graph],
    ['k-hop', { k: 2 }, graph],
    ['k-hop', { k: 3, direction: 'in', within: true }, graph],
    ['k-hop', { k: 4, direction: 'out', output: 'count' }, graph],
    ['critical-path', {}, acyclic(graph)],
    ['cdlp', { iterations: 3 }, graph],
    ['cdlp', { iterations: 3, weighted: true }, graph],
    ['triangles', {}, graph],
    ['k-core', {}, graph],
    ['degrees', {}, graph],
  ])('%s with %j gives the same values', async (algorithm, params, input) => {
    expect(await run(algorithm, input, params)).toEqual(expected(algorithm, input, params));
  });

  test('landmarks gives the same hops', async () => {
    const params = { ids: [source, graph.edges[1][1]] };
    const hops = mapValues(await run('landmarks', graph, params), (map) => Object.fromEntries(map));
    expect(hops).toEqual(expected('landmarks', graph, params));
  });

  test('lcc gives the same coefficients', async () => {
    expectClose(await run('lcc', graph), expected('lcc', graph));
  });

  test.each([{}, { weighted: true }, { source: [source, graph.edges[1][1]] }])(
    'pagerank with %j gives the same ranks',
    async (more) => {
      const params = { tolerance: 1e-12, ...more };
      const ranks = await run('pagerank', graph, mapValues(params, String));
      const wanted = expected('pagerank', graph, params);
      expect(graph.vertices.reduce((sum, id) => sum + Math.abs(ranks[id] - wanted[id]), 0)).toBeLessThan(
        1e-8,
      );
    },
  );

  test('max-value gives the same values', async () => {
    const values = graph.vertices.map((id) => (id * 7919) % 10_007);
    const vertices = graph.vertices.map((id, i) => ({ id, value: values[i] }));
    expect(await run('max-value', { ...graph, vertices })).toEqual(
      expected('max-value', { ...graph, values }),
    );
  });
});
