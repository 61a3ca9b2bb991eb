import fc from 'fast-check';
import { leiden, louvain, scc, wcc } from '../../index';
import { resultOf, runInProcess } from '../worker/engine/in-process';
import { layouts, SEED } from '../worker/engine/reference';
import { disconnected, modularityOf, smallGraphs } from './definitions';

const jobOf = (algorithm, options) => async (graph) => {
  const found = await algorithm(graph, options);
  return {
    labels: await found.vertices.collect(),
    modularity: (await found.summary()).aggregated.modularity,
  };
};

test('the modularity is that of the labels, which name connected communities by their smallest ids', () =>
  fc.assert(
    fc.asyncProperty(
      smallGraphs(30),
      layouts,
      fc.boolean(),
      fc.constantFrom(0, 0.5, 1, 2),
      fc.constantFrom(leiden, louvain),
      async (graph, layout, weighted, resolution, algorithm) => {
        const job = jobOf(algorithm, { weighted, resolution });
        const { labels, modularity } = (await resultOf(job, { ...graph, ...layout })) as never as {
          labels: number[][];
          modularity: number;
        };
        const labelOf = new Map(labels as [number, number][]);
        expect(modularity).toBeCloseTo(modularityOf(graph.edges, labelOf, weighted, resolution), 12);
        expect(labels.filter(([id, label]) => label > id || labelOf.get(label) !== label)).toEqual([]);
        if (algorithm === leiden) expect(disconnected(graph.edges, labelOf)).toEqual([]);
        expect(await resultOf(job, graph)).toEqual({ labels, modularity });
      },
    ),
    { seed: SEED, numRuns: 25 },
  ));

/** Eight cliques of five in a ring. */
const CLIQUES = Array.from({ length: 40 }, (_, id) =>
  [1, 2].map((step) => [id, id - (id % 5) + ((id + step) % 5), 1]),
)
  .flat()
  .concat(Array.from({ length: 8 }, (_, i) => [5 * i, (5 * i + 6) % 40, i % 2 === 0 ? 0 : 50])) as never;

test.each([leiden, louvain])(
  '%p finds the cliques of a ring, says its modularity, and follows weights',
  async (algorithm) => {
    const { result, notes } = await runInProcess(
      async (graph) => (await algorithm(graph, { sizes: true })).collect(),
      { edges: CLIQUES, partitions: 2 },
    );
    expect(result).toEqual(Array.from({ length: 8 }, (_, i) => [5 * i, 5]));
    // 80 of the 88 edges lie inside, and each clique has an eighth of the ends.
    expect(notes).toEqual([
      `${algorithm.name}: modularity ${(80 / 88 - 1 / 8).toFixed(6)}, with 8 communities`,
    ]);
    const weighted = new Map(
      (await resultOf(jobOf(algorithm, { weighted: true }), { edges: CLIQUES }))['labels'],
    );
    expect(weighted.get(5)).toBe(weighted.get(11));
    expect(weighted.get(0)).not.toBe(weighted.get(6));
  },
);

test('a run resumed from any checkpoint finds the same', async () => {
  const job = jobOf(leiden, { seed: 3 });
  const clean = await runInProcess(job, { edges: CLIQUES, partitions: 3, workers: 3, checkpointing: true });
  expect(clean.checkpoints.length).toBeGreaterThan(5);
  for (const resumeFrom of clean.checkpoints)
    expect(await resultOf(job, { edges: [], partitions: 3, workers: 2, resumeFrom })).toEqual(clean.result);
});

test('a negative weight is refused', async () => {
  await expect(resultOf(jobOf(louvain, { weighted: true }), { edges: [[1, 2, -1]] })).rejects.toThrow(
    /louvain needs a finite number from 0/,
  );
});

test('sizes gives a row for each component', async () => {
  const edges = [
    ['b', 'a'],
    ['a', 'b'],
    ['b', 'c'],
    ['x', 'y'],
  ] as never;
  const job = async (graph) => [
    await (await wcc(graph, { sizes: true })).collect(),
    await (await scc(graph, { sizes: true })).collect(),
  ];
  expect(await resultOf(job, { edges, partitions: 3 })).toEqual([
    [
      ['a', 3],
      ['x', 2],
    ],
    [
      ['a', 2],
      ['c', 1],
      ['x', 1],
      ['y', 1],
    ],
  ]);
});
