import { bfs, pagerank, scc, sssp, triangles, wcc } from '../../../index';
import { resultOf, runInProcess, type TestEdge } from './in-process';

// A ring with chords, in more blocks than stay in memory after they are read.
const VERTICES = 3001;
const edges = Array.from({ length: 170_000 }, (_, i): TestEdge => [
  i % VERTICES,
  (i * i + 1) % 2999,
  1 + (i % 7) / 3,
]);
const ON_DISK = { edges, threadBudgetBytes: 2 ** 16 };

const ranks = async (graph) => (await pagerank(graph, { iterations: 3, weighted: true })).vertices.collect();
const JOBS = {
  'a compiled scan of derived weights': ranks,
  'a scan in JavaScript of records': (graph) =>
    graph
      .mapEdges(({ attr, srcId }) => ({ attr, srcId }))
      .subgraph({ epred: ({ attr }) => attr.attr > 1.5 })
      .aggregateMessages(
        (edge) => edge.sendToDst([edge.attr.srcId / edge.attr.attr]),
        ([a], [b]) => [a + b],
      )
      .collect(),
  'a walk to few active edges': (graph) =>
    graph
      .mapVertices(() => 0)
      .pregel({
        initialMsg: 0,
        maxIterations: 20,
        vprog: (id, value, message) => (message || id === 5 ? message + 1 : value),
        sendMsg: (edge) =>
          void (edge.srcAttr > edge.dstAttr && edge.dstId === edge.srcId + 1 && edge.sendToDst(edge.attr)),
        mergeMsg: (a, b) => a + b,
      })
      .vertices.collect(),
  'block programs': async (graph) => {
    const runs = [
      await wcc(graph),
      await scc(graph),
      await sssp(graph, { source: 1 }),
      await bfs(graph.reverse(), { source: 1 }),
    ];
    return Promise.all([...runs, await triangles(graph)].map(({ vertices }) => vertices.collect()));
  },
  'a contraction': (graph) =>
    graph.contract(graph.mapVertices((id) => id % 5).vertices, (a, b) => a + b).edges.collect(),
};

afterEach(() => jest.restoreAllMocks());

test.each(Object.keys(JOBS))('%s gives the same bits with its edges on disk', async (name) => {
  const read = jest.spyOn(require('node:fs'), 'readSync');
  const inMemory = await resultOf(JOBS[name], { edges });
  const readsInMemory = read.mock.calls.length;
  expect(await resultOf(JOBS[name], ON_DISK)).toEqual(inMemory);
  expect(read.mock.calls.length - readsInMemory).toBeGreaterThan(20);
});

test('a checkpoint of edges on disk resumes in memory, and the other way round', async () => {
  const layout = { partitions: 2, workers: 2, checkpointing: true };
  for (const [before, after] of [
    [ON_DISK, {}],
    [{ edges }, ON_DISK],
  ] as const) {
    const { result, checkpoints } = await runInProcess(ranks, { ...before, ...layout });
    expect(
      await resultOf(ranks, { ...after, edges: [], partitions: 2, resumeFrom: checkpoints.at(-2) }),
    ).toEqual(result);
  }
});
