import fc from 'fast-check';
import { path, similar, spanningForest } from '../../index';
import { resultOf, runInProcess } from '../worker/engine/in-process';
import { layouts, SEED } from '../worker/engine/reference';
import { components, distances, shortestPaths, smallGraphs } from './definitions';

const rowsOf = (algorithm, options?) => async (graph) => (await algorithm(graph, options)).collect();

function bestMatches({ vertices, edges }, { metric, top, unlinked }) {
  const neighbors = vertices.map(
    (id) => new Set(edges.flatMap(([a, b]) => (a === b ? [] : a === id ? [b] : b === id ? [a] : []))),
  );
  return vertices.flatMap((src) =>
    vertices
      .flatMap((dst) => {
        const shared = [...neighbors[src]]
          .filter((id) => neighbors[dst].has(id))
          .map((id) => neighbors[id].size);
        if (src === dst || shared.length === 0 || (unlinked && neighbors[src].has(dst))) return [];
        const value = {
          common: shared.length,
          jaccard: shared.length / new Set([...neighbors[src], ...neighbors[dst]]).size,
          'adamic-adar': shared.sort((a, b) => a - b).reduce((sum, degree) => sum + 1 / Math.log(degree), 0),
        }[metric];
        return [{ src, dst, value }];
      })
      .sort((a, b) => b.value - a.value || a.dst - b.dst)
      .slice(0, top),
  );
}

const similarOptions = fc.record({
  metric: fc.constantFrom('jaccard', 'common', 'adamic-adar'),
  top: fc.integer({ min: 1, max: 4 }),
  unlinked: fc.boolean(),
});

test('similar gives the best matches, with a hub or without, in one stripe or several', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs(50),
      layouts,
      similarOptions,
      fc.boolean(),
      fc.constantFrom(2 ** 30, 6000),
      async (graph, layout, options, hasHub, memoryBudgetBytes) => {
        if (hasHub)
          graph.edges = [
            ...graph.edges.slice(0, 20),
            ...graph.vertices.map((id): [number, number, number] => [0, id, 1]),
          ];
        expect(await resultOf(rowsOf(similar, options), { ...graph, ...layout, memoryBudgetBytes })).toEqual(
          bestMatches(graph, options),
        );
      },
    ),
    { seed: SEED, numRuns: 30 },
  ));

test("spanning-forest gives Kruskal's forest, with ties to the smaller ids", () =>
  fc.assert(
    fc.asyncProperty(smallGraphs(25), layouts, async (graph, layout) => {
      graph.edges = graph.edges.map(([src, dst, weight]) => [src, dst, (weight % 4) - 1]);
      const key = ([src, dst, weight]) => [weight, Math.min(src, dst), Math.max(src, dst), src];
      const byKey = (a, b) =>
        key(a)
          .map((part, i) => part - key(b)[i])
          .find((difference) => difference !== 0) ?? 0;
      const { join } = components();
      const forest = graph.edges.toSorted(byKey).filter(([src, dst]) => join(src, dst));
      const expected = forest
        .map(([src, dst, value]) => ({ src, dst, value }))
        .sort((a, b) => a.src - b.src || a.dst - b.dst);
      expect(await resultOf(rowsOf(spanningForest), { ...graph, ...layout })).toEqual(expected);
    }),
    { seed: SEED, numRuns: 25 },
  ));

test('path gives the shortest path with the fewest edges and then the smallest ids, or says that there is none', () =>
  fc.assert(
    fc.asyncProperty(smallGraphs(), layouts, fc.nat(), async (graph, layout, pick) => {
      graph.edges = graph.edges.map(([src, dst, weight]) => [src, dst, 1 + (weight % 3)]);
      const target = pick % graph.vertices.length;
      const [best = []] = shortestPaths(graph, true)(0, target).sort((a, b) => a.length - b.length);
      const { result, notes } = await runInProcess(rowsOf(path, { source: 0, target }), {
        ...graph,
        ...layout,
      });
      expect(result).toEqual(best.map((id, step) => ({ step, id, distance: distances(graph, true)[0][id] })));
      expect(notes).toEqual(
        best.length > 0 ? [] : [expect.stringContaining(`there is no path from 0 to ${target}`)],
      );
    }),
    { seed: SEED, numRuns: 30 },
  ));

test.each([
  [
    'a cycle that weighs nothing',
    [
      [0, 1, 0],
      [1, 0, 0],
      [1, 2, 0],
      [2, 1, 0],
      [2, 3, 1],
    ],
    [0, 1, 2, 3],
  ],
  [
    'a negative weight beyond the target',
    [
      [0, 3, 1],
      [0, 1, 5],
      [1, 3, -7],
    ],
    [0, 1, 3],
  ],
])('path is right with %s', async (_name, edges, ids) => {
  const rows = (await resultOf(rowsOf(path, { source: 0, target: 3 }), {
    edges: edges as never,
    partitions: 2,
  })) as { id }[];
  expect(rows.map(({ id }) => id)).toEqual(ids);
});

test('path stops once the target is settled', async () => {
  const edges = Array.from({ length: 400 }, (_, i) => [i, i + 1, 1]) as never;
  const { distancesFrom } = require('../../algorithms/toolkit');
  const job = (target) => async (graph) =>
    (await distancesFrom(graph, 0, true, target)).vertices
      .filter((_id, distance) => distance < Infinity)
      .count();
  const [near, far] = [
    await resultOf(job(3), { edges, partitions: 3 }),
    await resultOf(job(300), { edges, partitions: 3 }),
  ];
  expect(near).toBeLessThan(50);
  expect(far).toBe(302);
});
