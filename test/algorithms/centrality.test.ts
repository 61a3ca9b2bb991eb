import fc from 'fast-check';
import { betweenness, closeness } from '../../index';
import { resultOf, runInProcess } from '../worker/engine/in-process';
import { layouts, SEED } from '../worker/engine/reference';
import { betweennessOf, closenessOf, smallGraphs } from './definitions';
import { expectClose } from './run';

const valuesOf = async (graph) => (await (await graph).vertices.collect()).map(([, value]) => value);
/** No graph fits in it, so the shares search together. */
const TIGHT = 1000;

test('both agree with their definitions, and have the same bits however they are spread', () =>
  fc.assert(
    fc.asyncProperty(smallGraphs(9), layouts, fc.boolean(), async (graph, layout, weighted) => {
      graph.edges = graph.edges.map(([src, dst, weight]) => [src, dst, 1 + (weight % 3)]);
      const job = async (input) => [
        await valuesOf(betweenness(input, { weighted })),
        await valuesOf(closeness(input, { weighted })),
        await valuesOf(closeness(input, { weighted, harmonic: true })),
        await valuesOf(betweenness(input, { weighted, samples: 3, seed: 5 })),
      ];
      const found = await resultOf(job, { ...graph, partitions: 2 });
      expectClose(found[0], betweennessOf(graph, weighted));
      expectClose(found[1], closenessOf(graph, weighted, false));
      expectClose(found[2], closenessOf(graph, weighted, true));
      expect(
        await resultOf(job, {
          ...graph,
          ...layout,
          partitions: 1 + (layout.partitions % 3),
          memoryBudgetBytes: TIGHT,
        }),
      ).toEqual(found);
    }),
    { seed: SEED, numRuns: 15 },
  ));

test.each([2 ** 30, TIGHT])(
  'more paths than a number can count give exact shares, with a budget of %d',
  async (memoryBudgetBytes) => {
    // Each stage triples the paths, and 3^647 is too large. The seed draws a source in one of the first stages.
    const STAGES = 700;
    const edges = Array.from({ length: STAGES }, (_, stage) =>
      [1, 2, 3].flatMap((way) => [
        [4 * stage, 4 * stage + way],
        [4 * stage + way, 4 * stage + 4],
      ]),
    ).flat() as never;
    const found = (await resultOf((graph) => valuesOf(betweenness(graph, { samples: 1, seed: 12 })), {
      edges,
      partitions: 2,
      memoryBudgetBytes,
    })) as number[];
    const source = found.findIndex((value) => value > 0) - 1;
    expect(source).toBeLessThan(4 * 40);
    const vertices = 4 * STAGES + 1;
    const first = 4 * Math.ceil((source + 1) / 4);
    const expected = found.map(
      (_, id) => (id % 4 === 0 ? vertices - 1 - id : (vertices - 4 * Math.ceil(id / 4)) / 3) * vertices,
    );
    expectClose(found.slice(first), expected.slice(first));
  },
);

test('normalized divides by the pairs of other vertices, and removed vertices do not count', async () => {
  const edges = [
    [0, 1],
    [1, 2],
    [2, 3],
    [3, 9],
  ] as never;
  const job = (graph) =>
    valuesOf(betweenness(graph.subgraph({ vpred: (id) => id < 9 }), { normalized: true }));
  expectClose(await resultOf(job, { edges, partitions: 2 }), [0, 1 / 3, 1 / 3, 0]);
  expectClose(await resultOf(job, { edges, undirected: true }), [0, 2 / 3, 2 / 3, 0]);
});

test('approximate closeness is exact on a small graph, and near on a larger', async () => {
  const graphOf = (count) =>
    Array.from({ length: 3 * count }, (_, i) => [
      i % count,
      (i * i + 7 * Math.floor(i / count) * i + 1) % count,
    ]) as never;
  const job = async (graph) => [
    await valuesOf(closeness(graph, { harmonic: true })),
    await valuesOf(closeness(graph, { harmonic: true, approximate: true })),
  ];
  const small = await resultOf(job, { edges: graphOf(41), partitions: 2, undirected: true });
  expectClose(small[1], small[0]);

  // In a complete tree of depth 2, the distances can be written down.
  const WIDTH = 80;
  const edges = Array.from({ length: WIDTH + WIDTH ** 2 }, (_, i) => [Math.floor(i / WIDTH), i + 1]) as never;
  const found = await resultOf((graph) => valuesOf(closeness(graph, { approximate: true })), {
    edges,
    undirected: true,
  });
  const others = WIDTH + WIDTH ** 2;
  const ofLeaf = 1 + 2 * WIDTH + 3 * (WIDTH - 1) + 4 * (WIDTH - 1) * WIDTH;
  expectClose([found[0], found[others]], [others / (WIDTH + 2 * WIDTH ** 2), others / ofLeaf], 0.1);
});

test('a run that would take hours says so before it searches, and names the way out', async () => {
  const warnings = [];
  const huge = {
    numVertices: async () => 1e6,
    numEdges: async () => 1e7,
    numPartitions: 2,
    warn: (text) => warnings.push(text),
  };
  for (const algorithm of [betweenness, closeness])
    await expect(algorithm(huge as never)).rejects.toThrow(TypeError);
  expect(warnings).toEqual([
    expect.stringMatching(/about 18 hours.*samples=/),
    expect.stringMatching(/about 9 hours.*approximate=true/),
  ]);
  expect((await runInProcess((graph) => valuesOf(betweenness(graph)), { edges: [[1, 2]] })).notes).toEqual(
    [],
  );
});

test.each([
  [betweenness, 0, /needs a number above 0.*from 1 to 2 has 0/],
  [betweenness, 1e-30, /the weight 1e-30 is lost in rounding/],
  [closeness, -1, /needs a number from 0.*has -1/],
  [closeness, NaN, /a weight is empty/],
])('weight %# is refused', async (algorithm, weight, message) => {
  const edges = [
    [0, 1, 1],
    [1, 2, weight],
  ] as never;
  await expect(
    resultOf((graph) => valuesOf(algorithm(graph, { weighted: true })), { edges }),
  ).rejects.toThrow(message);
});

test.each([2 ** 30, TIGHT])(
  'closeness takes an edge of 0 as no way at all, and one of Infinity as none, with a budget of %d',
  async (memoryBudgetBytes) => {
    const edges = [
      [0, 1, 0],
      [1, 2, 2],
      [2, 3, Infinity],
    ] as never;
    const job = (graph) => valuesOf(closeness(graph, { weighted: true }));
    expectClose(await resultOf(job, { edges, partitions: 2, memoryBudgetBytes }), [
      0,
      0,
      (2 / 4) * (2 / 3),
      0,
    ]);
  },
);
