import { walks } from '../../index';
import { resultOf, runInProcess } from '../worker/engine/in-process';

const walksOf = (options) => async (graph) => (await walks(graph, options)).collect();

/** A triangle with a tail, parallel edges, a loop, an edge that weighs nothing and a dead end. */
const EDGES = [
  [0, 1, 1],
  [1, 0, 2],
  [1, 2, 3],
  [1, 2, 1],
  [1, 3, 2],
  [0, 2, 2],
  [2, 1, 1],
  [2, 0, 1],
  [2, 2, 1],
  [3, 1, 5],
  [3, 4, 1],
  [0, 4, 0],
];

/** The chance of each walk of three vertices, by node2vec's definition. */
function chances(weighted: boolean, p: number, q: number): Map<string, number> {
  const edges = EDGES.map(([src, dst, weight]) => [src, dst, weighted ? weight : 1]).filter(
    (edge) => edge[2] > 0,
  );
  const hasEdge = (src, dst) => edges.some((edge) => edge[0] === src && edge[1] === dst);
  const found = new Map();
  function extend(walk: number[], chance: number) {
    const [current, previous] = walk.toReversed();
    const biasOf = (next) =>
      previous === undefined ? 1 : next === previous ? 1 / p : hasEdge(previous, next) ? 1 : 1 / q;
    const ways = edges
      .filter(([src]) => src === current)
      .map(([, dst, weight]) => [dst, weight * biasOf(dst)]);
    if (walk.length === 3 || ways.length === 0)
      return void found.set(String(walk), (found.get(String(walk)) ?? 0) + chance);
    const all = ways.reduce((sum, [, weight]) => sum + weight, 0);
    for (const [next, weight] of ways) extend([...walk, next], (chance * weight) / all);
  }
  for (let start = 0; start < 5; start++) extend([start], 1);
  return found;
}

test.each([
  [false, 1, 1],
  [true, 0.25, 4],
  [true, 3, 0.2],
])('with weighted=%p, p=%p and q=%p, walks are as frequent as they should be', async (weighted, p, q) => {
  const count = 2000;
  const found = (await resultOf(walksOf({ length: 3, count, weighted, p, q }), {
    edges: EDGES as never,
    partitions: 2,
  })) as number[][];
  const expected = chances(weighted, p, q);
  const seen = new Map();
  for (const walk of found) seen.set(String(walk), (seen.get(String(walk)) ?? 0) + 1);
  expect([...seen.keys()].sort()).toEqual([...expected.keys()].sort());
  const chiSquare = [...expected].reduce(
    (sum, [walk, chance]) => sum + (seen.get(walk) - count * chance) ** 2 / (count * chance),
    0,
  );
  // Its mean is the degrees of freedom, and this is four standard deviations above.
  const freedom = expected.size - 5;
  expect(chiSquare).toBeLessThan(freedom + 4 * Math.sqrt(2 * freedom));
});

test('a seed gives the same walks for any partitions, any batches and any recovery', async () => {
  const job = walksOf({ length: 5, count: 2, p: 2, q: 0.5, seed: 7 });
  const edges = EDGES as never;
  const expected = await resultOf(job, { edges });
  expect((expected as number[][]).map(([start]) => start)).toEqual([0, 0, 1, 1, 2, 2, 3, 3, 4, 4]);
  expect(await resultOf(walksOf({ length: 5, count: 2, p: 2, q: 0.5, seed: 8 }), { edges })).not.toEqual(
    expected,
  );
  const { result, checkpoints } = await runInProcess(job, {
    edges,
    partitions: 3,
    workers: 3,
    memoryBudgetBytes: 5000,
    checkpointing: true,
  });
  expect(result).toEqual(expected);
  for (const resumeFrom of checkpoints.filter((_, i) => i % 4 === 0))
    expect(
      await resultOf(job, { edges: [], partitions: 3, workers: 2, memoryBudgetBytes: 3000, resumeFrom }),
    ).toEqual(expected);
});
