import { edgesOf, path, randomGraph, range, star } from './graphs';
import * as reference from './reference';
import { mapValues, tally, useCluster, valuesOf } from './run';

describe('with a budget that takes several batches', () => {
  const { run, start } = useCluster({ memoryBudgetBytes: 2 ** 20 });
  const graph = { ...randomGraph(6, 600, 1200), partitions: 8 };

  test.each([{ k: 2 }, { k: 3, direction: 'out', within: true }, { k: 1, direction: 'in' }])(
    'sets and counts for %j are exact, and sets come in id order',
    async (params) => {
      const expected = reference.kHop(graph, params);
      const job = await start({ algorithm: 'k-hop', ...graph, params });
      expect(await valuesOf(job)).toEqual(expected);
      expect((await job.collect()).map(({ id }) => id)).toEqual(graph.vertices);
      expect(await run('k-hop', graph, { ...params, output: 'count' })).toEqual(
        mapValues(expected, (ids) => ids.length),
      );
    },
  );

  test('a k beyond the diameter ends when the searches do', async () => {
    const edges = edgesOf('b a, b c');
    const values = await run('k-hop', { edges }, { k: 1e9, within: true });
    expect(values).toEqual({ a: ['b', 'c'], b: ['a', 'c'], c: ['a', 'b'] });
  });
});

describe('with 1 GiB a worker', () => {
  const { run } = useCluster({ memoryBudgetBytes: 2 ** 30 });

  test('a star with 66,000 leaves, whose sets hold more than 2^32 ids, is counted exactly', async () => {
    const counts = await run('k-hop', { edges: star(66_000) }, { output: 'count' });
    expect(counts[0]).toBe(0);
    expect(tally(counts).get(65_999)).toBe(66_000);
  }, 180_000);

  test('approximate counts have the stated error', async () => {
    // Separate stars, so that the errors are independent. Within two hops a vertex has its star's other vertices.
    const leaves = 1500;
    const hubs = range(30).map((i) => i * (leaves + 1));
    const edges = hubs.flatMap((hub) => star(leaves).map(([, leaf]) => [hub, hub + leaf]));
    const counts = await run('k-hop', { edges }, { approximate: true, within: true });
    const squaredErrors = hubs.map((hub) => (counts[hub + 1] / leaves - 1) ** 2);
    const error = Math.sqrt(squaredErrors.reduce((a, b) => a + b) / hubs.length);
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(0.035);
  });

  test('approximate counts are exact on a graph smaller than a sketch', async () => {
    expect(await run('k-hop', { edges: path(4) }, { approximate: true })).toEqual({ 1: 1, 2: 1, 3: 1, 4: 1 });
  });
});
