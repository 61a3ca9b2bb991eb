// The built-ins that are block programs, on any spread of partitions and from any checkpoint.
import fc from 'fast-check';
import { bfs, cdlp, kCore, lcc, scc, sssp, triangles, wcc } from '../../algorithms';
import { PARTITION_STRATEGIES } from '../../shared/api/graph';
import { runInProcess } from '../worker/engine/in-process';
import { randomGraph, range, seeded } from './graphs';
import * as reference from './reference';
import { expectClose } from './run';

const valuesOf = async (graph) => Object.fromEntries(await (await graph).vertices.collect());
const first = (graph) => graph.edges[0][0];

const BUILTINS = {
  wcc: [wcc, (graph) => reference.strongComponents(reference.directed(graph, 'either'))],
  scc: [scc, reference.strongComponents],
  bfs: [
    (graph, source) => bfs(graph, { source }),
    (graph, source) => reference.distances(graph, source, false),
  ],
  sssp: [(graph, source) => sssp(graph, { source }), reference.distances],
  'k-core': [kCore, reference.coreNumbers],
  triangles: [triangles, reference.triangles],
  lcc: [lcc, reference.clustering],
  cdlp: [(graph) => cdlp(graph, { iterations: 3 }), (graph) => reference.labelPropagation(graph, 3)],
};

describe.each(Object.keys(BUILTINS))('%s', (name) => {
  const [builtin, expected] = BUILTINS[name];
  const call = (graph, source) => valuesOf(/bfs|sssp/.test(name) ? builtin(graph, source) : builtin(graph));

  test('is right on any partitions, on a reversed graph and on a subgraph', async () => {
    const cases = fc.record({
      seed: fc.integer({ min: 1, max: 1000 }),
      edgeCount: fc.constantFrom(3, 30, 50, 200),
      partitions: fc.integer({ min: 1, max: 6 }),
      workers: fc.integer({ min: 1, max: 3 }),
      strategy: fc.constantFrom(...PARTITION_STRATEGIES),
      reversed: fc.boolean(),
      pruned: fc.boolean(),
    });
    const property = fc.asyncProperty(cases, async ({ seed, edgeCount, reversed, pruned, ...setup }) => {
      const whole = randomGraph(seed, 30, edgeCount);
      const source = first(whole);
      const keeps = (id) => !pruned || id === source || id % 5 > 0;
      const job = (input) => call((reversed ? input.reverse() : input).subgraph({ vpred: keeps }), source);
      const { vertices, edges } = reference.directed(whole, reversed ? 'in' : 'out');
      const graph = {
        vertices: vertices.filter(keeps),
        edges: edges.filter(([a, b]) => keeps(a) && keeps(b)),
      };
      expectClose((await runInProcess(job, { ...whole, ...setup })).result, expected(graph, source));
    });
    await fc.assert(property, { numRuns: 20, seed: 12 });
  });

  test('goes on to the same answer from each of its checkpoints', async () => {
    const graph = randomGraph(4, 60, 130);
    const job = (input) => call(input, first(graph));
    const setup = { ...graph, partitions: 3 };
    const { checkpoints, supersteps } = await runInProcess(job, {
      ...setup,
      workers: 3,
      checkpointing: true,
    });
    const midRun = checkpoints.filter((checkpoint) => checkpoint.supersteps < supersteps.length);
    expect(midRun.length).toBeGreaterThan(1);
    for (const resumeFrom of midRun) {
      const resumed = await runInProcess(job, { ...setup, workers: 2, resumeFrom });
      expectClose(resumed.result, expected(graph, first(graph)));
      expect(resumed.supersteps).toHaveLength(supersteps.length - resumeFrom.supersteps);
    }
  });
});

function shuffled(count: number): number[] {
  const random = seeded(5);
  const ids = range(count);
  for (let i = 1; i < count; i++) {
    const j = random(i + 1);
    [ids[i], ids[j]] = [ids[j], ids[i]];
  }
  return ids;
}

const chainOf = (ids: number[]) => ids.slice(1).map((id, i): [number, number] => [ids[i], id]);

/** Counts the vertices whose value is not the expected one, without bringing them all to the test. */
const wrongIn = async (graph, expected) =>
  (await graph).vertices.filter((id, value) => value !== expected(id)).count();

describe('on long chains', () => {
  const ids = shuffled(80_000);

  test('wcc takes few supersteps', async () => {
    const job = (graph) => wrongIn(wcc(graph), () => 0);
    const { result, supersteps } = await runInProcess(job, { edges: chainOf(ids), partitions: 3 });
    expect(result).toBe(0);
    expect(supersteps.length).toBeLessThan(30);
  });

  // A cycle, a chain that runs both ways and a chain that runs one way, each leading into the next.
  const [cycle, twoWay] = [ids.slice(0, 50_000), ids.slice(50_000, 65_000)];
  const edges = [...chainOf(ids), [cycle.at(-1), cycle[0]], ...chainOf(twoWay.toReversed())] as never;
  const labels = new Map(
    [cycle, twoWay].flatMap((members) => {
      const smallest = members.reduce((a, b) => Math.min(a, b));
      return members.map((id) => [id, smallest]);
    }),
  );
  const components = (graph) => wrongIn(scc(graph), (id) => labels.get(id) ?? id);

  test('scc bypasses vertices until the rest fits one share, also after a recovery', async () => {
    // One share may list 40,000 of the 95,000 edges.
    const setup = { edges, partitions: 3, memoryBudgetBytes: 3 * 96 * 40_000 };
    const run = await runInProcess(components, { ...setup, checkpointing: true });
    expect(run.result).toBe(0);
    expect(run.runs).toEqual([{ run: 0, path: 'blocks' }]);
    expect(run.supersteps.length).toBeLessThan(30);
    const resumeFrom = run.checkpoints[run.supersteps.length - 7];
    expect((await runInProcess(components, { ...setup, resumeFrom })).result).toBe(0);
  });
});

test.each([1, 2, 3])('scc splits by tickets what no share has room for (graph %i)', async (seed) => {
  const graph = randomGraph(seed, 120, 170);
  const setup = { ...graph, partitions: 3, memoryBudgetBytes: 1000 };
  const { result, runs } = await runInProcess((input) => valuesOf(scc(input)), setup);
  expect(result).toEqual(reference.strongComponents(graph));
  expect(runs.length).toBeGreaterThan(2);
});

describe('a search with many hops', () => {
  /** Every way from the corner that never turns back is as long, since a weight follows its column or its row. */
  function grid(side: number, copies: number) {
    const [across, down] = [(x) => 1 + (x % 7), (y) => 1 + (y % 3)];
    const edges = [];
    for (let id = 0; id < side * side; id++) {
      const [x, y] = [id % side, Math.floor(id / side)];
      for (let heavier = 0; heavier < copies; heavier++) {
        if (x + 1 < side) edges.push([id, id + 1, across(x) + heavier], [id + 1, id, across(x)]);
        if (y + 1 < side) edges.push([id, id + side, down(y) + heavier], [id + side, id, down(y)]);
      }
    }
    const upTo = (end, weight) => range(end).reduce((sum, i) => sum + weight(i), 0);
    const distance = (id) => upTo(id % side, across) + upTo(Math.floor(id / side), down);
    const hops = (id) => (id % side) + Math.floor(id / side);
    const job = async (graph) => [
      await wrongIn(sssp(graph, { source: 0 }), distance),
      await wrongIn(bfs(graph, { source: 0 }), hops),
    ];
    return { edges, job };
  }

  test('ends in one share if the graph is small', async () => {
    const { edges, job } = grid(60, 1);
    const { result, supersteps } = await runInProcess(job, { edges, partitions: 4 });
    expect(result).toEqual([0, 0]);
    expect(supersteps.length).toBeLessThan(40);
  });

  test('goes on in all shares if it is large, also after a recovery', async () => {
    const { edges, job } = grid(50, 54);
    const run = await runInProcess(job, { edges, partitions: 4, checkpointing: true });
    expect(run.result).toEqual([0, 0]);
    expect(run.supersteps.length).toBeGreaterThan(50);
    expect(
      (await runInProcess(job, { edges, partitions: 4, resumeFrom: run.checkpoints[20] })).result,
    ).toEqual([0, 0]);
  });
});

test.each([
  ['wcc', wcc],
  ['bfs', (graph) => bfs(graph, { source: 1 })],
  ['sssp', (graph) => sssp(graph, { source: 1 })],
])('a traced %s takes its Pregel form', async (_name, builtin) => {
  const job = (graph) => valuesOf(builtin(graph));
  const edges = chainOf([1, 2, 3]);
  const traced = await runInProcess(job, { edges, spec: { trace: true } });
  expect(traced.traces.map(({ superstep }) => superstep)).toEqual([0, 1, 2]);
  expect(traced.notes).toEqual([]);
  expect(traced.result).toEqual((await runInProcess(job, { edges })).result);
});
