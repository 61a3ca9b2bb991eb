import fc from 'fast-check';
import { bfs, buildGraph, pagerank, wcc } from '../../../index';
import { resultOf, runInProcess } from '../engine/in-process';
import { layouts, multigraphs, SEED } from '../engine/reference';

const PATH = {
  edges: [
    [1, 2, 5],
    [2, 3, 7],
    [3, 4, 1],
  ] as never,
  partitions: 3,
  workers: 2,
};
const add = (a, b) => a + b;
const byJson = (rows) => rows.map((row) => JSON.stringify(row)).sort();

async function contentsOf(graph) {
  const edges = await graph.triplets.map((edge) => [edge.srcId, edge.dstId, edge.attr]).collect();
  return { vertices: byJson(await graph.vertices.collect()), edges: byJson(edges) };
}

test('buildGraph makes a graph of just its rows, with ids of either type', () =>
  fc.assert(
    fc.asyncProperty(multigraphs(), layouts, fc.boolean(), async (graph, layout, inText) => {
      const renamed = (id) => (inText ? `v${id}` : 2 ** 40 - id);
      const found = await resultOf(
        async (input) => {
          const edges = input.edges.toTable().map(({ srcId, dstId, attr }) => ({
            srcId: renamed(dstId),
            dstId: renamed(srcId),
            attr: { attr },
          }));
          const even = input.vertices.toTable().flatMap(([id]) => (id % 2 === 0 ? [[renamed(id), id]] : []));
          return contentsOf(buildGraph(edges, even));
        },
        { ...graph, ...layout },
      );
      const ids = graph.vertices.filter(
        (id) => id % 2 === 0 || graph.edges.some(([src, dst]) => src === id || dst === id),
      );
      expect(found).toEqual({
        vertices: byJson(ids.map((id) => [renamed(id), id % 2 === 0 ? id : undefined])),
        edges: byJson(graph.edges.map(([src, dst, attr]) => [renamed(dst), renamed(src), { attr }])),
      });
    }),
    { seed: SEED, numRuns: 25 },
  ));

test('contract merges the edges between groups, and leaves out vertices without a label', () =>
  fc.assert(
    fc.asyncProperty(
      multigraphs(),
      layouts,
      fc.boolean(),
      fc.boolean(),
      async (graph, layout, inText, reversed) => {
        const labelOf = (id) => (id === 5 ? undefined : inText ? `g${id % 3}` : id % 3);
        const found = await resultOf(
          async (input) => {
            const counted = (reversed ? input.reverse() : input).mapVertices((id) => id + 1);
            const labels = input.vertices
              .mapValues((id, _attr) => labelOf(id))
              .filter((_id, label) => label !== undefined);
            return [
              await contentsOf(counted.contract(labels, add, add)),
              await contentsOf(counted.contract(labels, add)),
            ];
          },
          { ...graph, ...layout },
        );

        const [members, weights] = [new Map(), new Map()];
        for (const id of graph.vertices)
          if (id !== 5) members.set(labelOf(id), [...(members.get(labelOf(id)) ?? []), id + 1]);
        for (const [src, dst, weight] of graph.edges) {
          const key = JSON.stringify((reversed ? [dst, src] : [src, dst]).map(labelOf));
          if (src !== 5 && dst !== 5) weights.set(key, (weights.get(key) ?? 0) + weight);
        }
        const edges = byJson([...weights].map(([key, weight]) => [...JSON.parse(key), weight]));
        const verticesBy = (merge) =>
          byJson([...members].map(([label, values]) => [label, values.reduce(merge)]));
        expect(found).toEqual([
          { vertices: verticesBy(add), edges },
          { vertices: verticesBy((first) => first), edges },
        ]);
      },
    ),
    { seed: SEED, numRuns: 30 },
  ));

const rows = (graph, ...pairs) => graph.parallelize(pairs.map(([srcId, dstId]) => ({ srcId, dstId })));

test('graphs with different vertices are joined and masked by id', async () => {
  const found = await resultOf(async (graph) => {
    const other = buildGraph(rows(graph, ['2', '3'], ['3', 'x'], ['4', '3'])).mapVertices(
      (id) => `other ${id}`,
    );
    return [
      await graph.outerJoinVertices(other.vertices, (_id, _attr, value) => value).vertices.collect(),
      await other.vertices.innerJoin(graph.degrees, (_id, _value, degree) => degree).collect(),
      await other.joinVertices(new Map([['x', 1]]), (_id, _value, one) => one).vertices.lookup('x'),
      await graph.mask(other).edges.collect(),
      await other.mask(graph.reverse()).edges.collect(),
    ];
  }, PATH);
  expect(found).toEqual([
    [
      [1, undefined],
      [2, 'other 2'],
      [3, 'other 3'],
      [4, 'other 4'],
    ],
    [
      ['2', 2],
      ['3', 2],
      ['4', 1],
    ],
    1,
    [{ srcId: 2, dstId: 3, attr: 7 }],
    [{ srcId: '4', dstId: '3', attr: 1 }],
  ]);
});

test("idsAt answers for another graph's vertices", async () => {
  const found = await resultOf((graph) => {
    const letters = buildGraph(rows(graph, ['a', 'b'])).vertices;
    return Promise.all([
      letters.idsAt(graph.degrees.mapValues((degree) => degree - 1)).collect(),
      graph.vertices.idsAt(letters.ordinals()).collect(),
    ]);
  }, PATH);
  expect(found.map((pairs) => pairs.join(' '))).toEqual(['1,a 2,b 3,b 4,a', 'a,1 b,2']);
});

test('built-ins run on a graph as soon as it is asked for', async () => {
  const found = await resultOf(async (graph) => {
    const build = () => buildGraph(rows(graph, ['10', '9'], ['9', '200'], ['7', '8']));
    const results = await Promise.all([wcc(build()), bfs(build(), { source: 10 })]);
    const ranks = await pagerank(buildGraph(rows(graph)), { iterations: 2 });
    return Promise.all([...results, ranks].map(({ vertices }) => vertices.collect()));
  }, PATH);
  expect(found).toEqual([
    [
      ['7', '7'],
      ['8', '7'],
      ['9', '9'],
      ['10', '9'],
      ['200', '9'],
    ],
    [
      ['7', Infinity],
      ['8', Infinity],
      ['9', 1],
      ['10', 0],
      ['200', 2],
    ],
    [],
  ]);
});

describe('a loop of contractions', () => {
  const ring = Array.from({ length: 40 }, (_, i) => [i, (i + 1) % 40, 1 / (i + 2)]) as never;
  const job = (rounds) => async (input) => {
    let graph = input.mapVertices(() => 1);
    const first = graph.contract(
      graph.vertices.mapValues((id, _size) => `g${id}`),
      add,
      add,
    );
    for (let round = 0; round < rounds; round++) {
      const labels = graph.vertices.mapValues((id, _size) => Math.max(0, id - 1));
      graph = graph.contract(labels, add, add);
    }
    return [
      await graph.vertices.lookup(0),
      await graph.edges.collect(),
      first.idType,
      await first.degrees.top(2),
    ];
  };

  test('holds no more at its end than near its start', async () => {
    const { result, checkpoints } = await runInProcess(job(30), {
      edges: ring,
      partitions: 2,
      checkpointing: true,
    });
    expect(result[0]).toBe(31);
    const blobCounts = checkpoints.map(
      ({ blobs }) => [...blobs.values()].filter((bytes) => !bytes.includes('chain')).length,
    );
    expect(blobCounts[29]).toBeLessThanOrEqual(blobCounts[6]);
  });

  test('ends with the same bits from any checkpoint', async () => {
    const clean = await runInProcess(job(5), { edges: ring, partitions: 3, workers: 3, checkpointing: true });
    expect(clean.checkpoints.length).toBeGreaterThan(6);
    for (const resumeFrom of clean.checkpoints)
      expect(await resultOf(job(5), { edges: [], partitions: 3, workers: 2, resumeFrom })).toEqual(
        clean.result,
      );
  });
});

test.each([
  [
    (graph) => buildGraph(graph.parallelize([{ src: 1, dst: 2 }])),
    /got the edge \{ src: 1, dst: 2 \}, but it needs \{ srcId/,
  ],
  [(graph) => buildGraph(rows(graph, [1.5, 2])), /an id is a whole number/],
  [(graph) => buildGraph(graph.parallelize([{ srcId: 1, dstId: 2, weight: 9 }])), /put its value in attr/],
  [(graph) => buildGraph(graph.vertices, graph.edges), /first, and then the vertices/],
  [() => buildGraph([] as never), /graph.parallelize\(rows\)/],
  [
    (graph) =>
      buildGraph(
        graph.edges,
        graph.parallelize([
          [1, 'a'],
          [1, 'b'],
        ]),
      ),
    /two values for the vertex 1/,
  ],
  [(graph) => buildGraph(graph.edges).idType, /await graph.ready\(\)/],
  [(graph) => graph.contract(graph.vertices, add), /contract got the label undefined for \d/],
  [(graph) => graph.contract(graph, add), /is a graph: give its .vertices/],
  [(graph) => graph.contract(graph.degrees), /mergeEdges.*must be a function/],
  [
    (graph) =>
      graph.contract(
        graph.degrees.mapValues(() => 0),
        (a) => a.x.y,
      ),
    /mergeEdges failed/,
  ],
  [(graph) => bfs(buildGraph(rows(graph, [7, 8])), { source: 1 }), /the vertex "1" is not in the graph/],
])('mistake %# is named', async (misuse, message) => {
  await expect(resultOf(async (graph) => (await misuse(graph)).numEdges(), PATH)).rejects.toThrow(message);
});
