import { cdlp, criticalPath, degrees, pagerank, sssp, svdPlusPlus } from '../../algorithms';
import { graphFigures } from '../../algorithms/info';
import { resultOf } from '../worker/engine/in-process';
import { edgesOf, randomGraph, range } from './graphs';
import * as reference from './reference';
import { expectClose } from './run';

const valuesOf = (algorithm, setup, options?) =>
  resultOf(async (graph) => Object.fromEntries(await (await algorithm(graph, options)).vertices.collect()), {
    partitions: 3,
    ...setup,
  });

describe('a whole weight counts as that many parallel edges', () => {
  const graph = randomGraph(5, 40, 120);
  // Some edges weigh nothing, and so do all that leave some vertices.
  const edges = graph.edges.map(([src, dst, weight]) => [src, dst, src % 7 === 0 ? 0 : weight - 1]);
  const repeated = {
    ...graph,
    edges: edges.flatMap((edge) => range(edge[2]).map(() => edge)),
  } as typeof graph;

  test('in pagerank', async () => {
    const ranks = await valuesOf(pagerank, { ...graph, edges }, { weighted: true, iterations: 15 });
    expectClose(ranks, reference.pagerank(repeated, 15));
  });

  test('in cdlp', async () => {
    const labels = await valuesOf(cdlp, { ...graph, edges }, { weighted: true, iterations: 4 });
    expect(labels).toEqual(reference.labelPropagation(repeated, 4));
  });
});

test("weighted pagerank in GraphX's mode splits a rank by weight", async () => {
  // Before the rescaling, 1 has 0.15, and passes on 0.85 of it: a quarter to 2, and the rest to 3.
  const leaky = [0.15, 0.15 + 0.1275 / 4, 0.15 + (0.1275 * 3) / 4];
  const expected = Object.fromEntries(leaky.map((rank, i) => [i + 1, (3 * rank) / 0.5775]));
  const options = { weighted: true, mode: 'graphx' };
  expectClose(await valuesOf(pagerank, { edges: edgesOf('1 2 0.5, 1 3 1.5') }, options), expected);
});

test.each([
  ['critical-path', criticalPath, {}, Infinity, 'a finite number'],
  ['critical-path', criticalPath, {}, -Infinity, 'a finite number'],
  ['svd++', svdPlusPlus, {}, Infinity, 'a finite number'],
  ['sssp', sssp, { source: 1 }, -Infinity, 'a number above -Infinity'],
  ['pagerank', pagerank, { weighted: true }, Infinity, 'a finite number from 0'],
  ['pagerank', pagerank, { weighted: true }, -1, 'a finite number from 0'],
  ['cdlp', cdlp, { weighted: true }, Infinity, 'a finite number from 0'],
])(
  '%s refuses a weight that it can make nothing of: %#',
  async (name, algorithm, options, weight, expected) => {
    await expect(
      valuesOf(
        algorithm,
        {
          edges: [
            [1, 2, 1],
            [1, 3, weight],
          ],
        },
        options,
      ),
    ).rejects.toThrow(`${name} needs ${expected} on each edge, but the edge from 1 to 3 has ${weight}`);
  },
);

test('critical-path refuses weights whose sum is infinite', async () => {
  await expect(valuesOf(criticalPath, { edges: edgesOf('1 2 1e308, 2 3 1e308') })).rejects.toThrow(
    'add up to more',
  );
});

test.each([1, -1])('sssp never takes an infinite edge, beside the weight %i', async (weight) => {
  const edges = [
    [1, 2, weight],
    [1, 3, Infinity],
  ];
  expect(await valuesOf(sssp, { edges }, { source: 1 })).toEqual({ 1: 0, 2: weight, 3: Infinity });
});

describe('on an undirected graph', () => {
  const setup = { edges: edgesOf('1 2, 2 3, 2 3, 3 3, 5 6'), vertices: [9], undirected: true };

  test('an edge adds 1 to the degree of each end, and a loop 2', async () => {
    expect(await valuesOf(degrees, setup)).toEqual({ 1: 1, 2: 3, 3: 4, 5: 1, 6: 1, 9: 0 });
  });

  test('degrees stay right when a job keeps one direction of each edge', async () => {
    const ofHalf = (graph) => degrees(graph.subgraph({ epred: (edge) => edge.srcId <= edge.dstId }));
    expect(await valuesOf(ofHalf, setup)).toEqual({ 1: 1, 2: 3, 3: 4, 5: 1, 6: 1, 9: 0 });
  });

  test('operators keep it undirected, until its edges are made canonical', async () => {
    const job = (graph) => {
      const derived = graph
        .mapVertices(() => 0)
        .reverse()
        .subgraph({})
        .mask(graph);
      return [derived.undirected, derived.convertToCanonicalEdges().mapVertices(() => 1).undirected];
    };
    expect(await resultOf(job, setup)).toEqual([true, false]);
  });

  test('the figures count each edge once', async () => {
    expect(await resultOf(graphFigures, { ...setup, partitions: 2 })).toEqual({
      directed: false,
      vertices: 6,
      edges: 5,
      loops: 1,
      parallelEdges: 1,
      isolatedVertices: 1,
      components: 3,
      largestComponent: 3,
      maxDegree: 4,
      meanDegree: 10 / 6,
      degreeDistribution: [
        { from: 0, to: 0, vertices: 1 },
        { from: 1, to: 1, vertices: 3 },
        { from: 2, to: 3, vertices: 1 },
        { from: 4, to: 7, vertices: 1 },
      ],
      busiestVertices: [
        [3, 4],
        [2, 3],
        [1, 1],
        [5, 1],
        [6, 1],
      ].map(([id, degree]) => ({ id, degree })),
    });
  });
});
