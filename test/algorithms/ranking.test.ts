import { compute } from './builtin';
import { edgesOf, randomGraph, range, seeded } from './graphs';
import * as reference from './reference';
import { expectClose, useCluster, valuesOf } from './run';

const { run, start } = useCluster();

describe('pagerank', () => {
  const graph = randomGraph(4, 100, 300);

  test('hands the rank of sinks back to all', async () => {
    expectClose(
      await compute('pagerank', graph, { iterations: 7, damping: 0.7 }),
      reference.pagerank(graph, 7, 0.7),
    );
  });

  test('converges to a tolerance, restarting at several sources', async () => {
    const sources = [graph.edges[0][0], graph.edges[9][1]];
    const job = await start({
      algorithm: 'pagerank',
      ...graph,
      params: { tolerance: 1e-13, source: sources.join() },
    });
    expectClose(await valuesOf(job), reference.pagerank(graph, 300, 0.85, sources), 1e-6);
    expect((await job.report()).stoppedBy).toBe('converged');
  });

  test('in graphx mode lets the rank of sinks leak, and rescales to the number of vertices', async () => {
    // One iteration from 1, 1 gives 0.15, 1.
    const ranks = await compute('pagerank', { edges: [[1, 2]] }, { mode: 'graphx', iterations: 1 });
    expectClose(ranks, { 1: 0.3 / 1.15, 2: 2 / 1.15 });
  });

  test('in graphx mode forwards only changes above the tolerance', async () => {
    // Vertex 1 forwards its 0.15. Vertex 2 forwards its own 0.15, but not the 0.1275 that it then gains.
    const edges = edgesOf('1 2, 2 3');
    const scale = 3 / (0.15 + 2 * 0.2775);
    const ranks = await compute('pagerank', { edges }, { mode: 'graphx', tolerance: 0.13 });
    expectClose(ranks, { 1: 0.15 * scale, 2: 0.2775 * scale, 3: 0.2775 * scale });
  });

  test.each([{}, { iterations: 20 }])('in graphx mode, personalised with %j, sums to 1', async (params) => {
    const edges = edgesOf('1 2, 3 1');
    const ranks = await compute('pagerank', { edges }, { mode: 'graphx', source: 1, ...params });
    expectClose(ranks, { 1: 0.540541, 2: 0.459459, 3: 0 }, 1e-5);
  });
});

describe('svd++', () => {
  // Users and items each have one of two tastes. A match is worth 2 more, which biases alone cannot express.
  const random = seeded(5);
  const ratings = range(60).flatMap((user) =>
    range(30, 100).map((item) => [user, item, (user % 2 === item % 2 ? 4 : 2) + (item % 3) / 4]),
  );
  const heldOut = ratings.filter(() => random(5) === 0);
  const edges = ratings.filter((rating) => !heldOut.includes(rating));

  test('predicts ratings that it has not seen', async () => {
    const model = await run('svd++', { edges }, { rank: 4, maxIters: 40, minVal: 1, maxVal: 5 });
    const squaredErrors = heldOut.map(([userId, itemId, rating]) => {
      const [user, item] = [model[userId], model[itemId]];
      const match = user.factors.reduce((sum, factor, i) => sum + factor * item.factors[i], 0);
      return (user.mean + user.bias + item.bias + match - rating) ** 2;
    });
    // With biases alone the error is 1.
    expect(Math.sqrt(squaredErrors.reduce((a, b) => a + b) / heldOut.length)).toBeLessThan(0.15);
  });

  test('depends on the seed alone', async () => {
    const train = (seed) => compute('svd++', { edges }, { maxIters: 1, seed });
    const first = await train(7);
    expect(await train(7)).toEqual(first);
    expect(await train(8)).not.toEqual(first);
  });

  test('refuses an id that is both a user and an item', async () => {
    const edges = edgesOf('1 2 5, 2 3 4');
    await expect(compute('svd++', { edges })).rejects.toThrow('vertex 2 is both a user and an item');
  });
});
