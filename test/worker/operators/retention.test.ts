import { kCore, scc } from '../../../algorithms';
import { decodeValue } from '../../../shared/values/decode';
import { encodeValue } from '../../../shared/values/encode';
import type { Manifest } from '../../../worker/task/checkpoint/format';
import { runInProcess, type Checkpoint, type TestEdge } from '../engine/in-process';

const add = (a, b) => a + b;
const RING: TestEdge[] = [0, 1, 2, 3, 4, 5].map((id) => [id, (id + 1) % 6]);
/** Triangles in a row, each pointing at the next, and a clique at the end. */
const CYCLES: TestEdge[] = [
  ...Array.from({ length: 36 }, (_, id): TestEdge => [id, id % 3 === 2 ? id - 2 : id + 1]),
  ...Array.from({ length: 12 }, (_, i): TestEdge => [3 * i, 3 * i + 3]),
  ...[36, 37, 38, 39].flatMap((src) => [37, 38, 39, 40].map((dst): TestEdge => [src, dst])),
];

/** For each thread, the numbers of the stages that it saved. */
function stagesIn({ manifests, blobs }: Checkpoint): number[][] {
  return manifests.map((name) => {
    const [{ stages }] = decodeValue<Manifest>(Buffer.from(blobs.get(name))).partitions.values();
    return [...stages.keys()].sort((a, b) => a - b);
  });
}

/** Adds to each vertex its predecessor's value, twice. */
const passOn = (graph) =>
  graph.pregel({
    initialMsg: 0,
    maxIterations: 2,
    vprog: (_id, value, received) => value + received,
    sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
    mergeMsg: add,
  });

async function otherWork(graph): Promise<void> {
  for (let round = 0; round < 5; round++) await graph.vertices.filter(() => true).count();
}

test('a checkpoint holds the input, the sets used last and the deepest, however long a loop has run', async () => {
  const job = async (graph) => {
    let current = graph;
    // Round r makes the stages 3 + 2r and 4 + 2r.
    for (let round = 0; round < 500; round++) current = current.mapVertices(() => round).reverse();
    await current.triplets.count();
    await otherWork(graph);
  };
  const { checkpoints } = await runInProcess(job, {
    edges: RING,
    partitions: 2,
    workers: 2,
    checkpointing: true,
  });
  const afterLoop = [0, 1, 2, 995, 997, 999, 1000, 1001, 1002];
  expect(stagesIn(checkpoints[0])).toEqual([afterLoop, afterLoop]);
  // The input's vertices are one of the last four.
  expect(stagesIn(checkpoints.at(-1))[0]).toEqual([0, 1, 2, 1000, 1001, 1002, 1005, 1006, 1007]);
});

test('operators that are built and never computed do not make checkpoints grow', async () => {
  const job = async (graph) => {
    for (let round = 0; round < 40; round++)
      await graph.subgraph({ vpred: (id) => id !== round }).numVertices();
  };
  const { checkpoints } = await runInProcess(job, { edges: RING, checkpointing: true });
  expect(stagesIn(checkpoints.at(-1))).toEqual([[0, 1, 2, 75, 77, 79, 81]]);
});

test.each([
  ['scc', async (graph) => (await scc(graph)).vertices.collect()],
  ['k-core', async (graph) => (await kCore(graph)).vertices.collect()],
])('%s repeats no superstep after a recovery', async (_name, job) => {
  const clean = await runInProcess(job, { edges: CYCLES, checkpointing: true });
  const steps = ({ supersteps }) => supersteps.map(({ run, superstep }) => [run, superstep]);
  for (const resumeFrom of clean.checkpoints.filter((_, i) => i % 7 === 0)) {
    const resumed = await runInProcess(job, { edges: [], resumeFrom });
    expect(resumed.result).toEqual(clean.result);
    expect(steps(resumed)).toEqual(steps(clean).slice(resumeFrom.supersteps));
  }
});

test('a total is not worked out again, though each round of its loop does much other work', async () => {
  let additions = 0;
  const job = async (graph) => {
    let total = graph.mapVertices(() => 0);
    for (let round = 0; round < 3; round++) {
      await otherWork(graph);
      total = total.mapVertices((_id, sum) => (additions++, sum + 1));
      await total.numVertices();
    }
    return total.vertices.reduce(add);
  };
  const { checkpoints } = await runInProcess(job, { edges: RING, checkpointing: true });
  additions = 0;
  const { result } = await runInProcess(job, { edges: [], resumeFrom: checkpoints.at(-3) });
  expect({ result, additions }).toEqual({ result: 18, additions: 6 });
});

test('the interrupted run goes on as itself, though another must be repeated for the same action', async () => {
  const job = (graph) =>
    passOn(graph.mapVertices(() => 1))
      .vertices.innerJoin(passOn(graph.mapVertices(() => 10)).vertices, (_id, a, b) => a + b)
      .reduce(add);
  const setup = { edges: RING, partitions: 2, workers: 2 };
  const { checkpoints } = await runInProcess(job, { ...setup, checkpointing: true });
  const resumeFrom = checkpoints.find(({ supersteps }) => supersteps === 5);
  // One thread lacks the first run's result, so it counts as left out.
  const [name] = resumeFrom.manifests;
  const manifest = decodeValue<Manifest>(Buffer.from(resumeFrom.blobs.get(name)));
  for (const { stages } of manifest.partitions.values()) expect(stages.delete(4)).toBe(true);
  resumeFrom.blobs.set(name, Buffer.concat(encodeValue(manifest)));

  const { result, supersteps } = await runInProcess(job, { ...setup, edges: [], resumeFrom });
  expect(result).toBe(6 * 44);
  expect(supersteps.map(({ run, superstep }) => `${run}.${superstep}`).join(' ')).toBe('1.2 2.0 2.1 2.2');
});

describe('a stage that the checkpoint left out', () => {
  const LAYOUT = { edges: RING, partitions: 3, workers: 2 };

  /** `early` has long been out of use when the job comes back to it, and its callbacks' variable has changed. */
  async function comesBack(graph) {
    let factor = 1;
    const first = graph.mapVertices((id) => id * factor);
    await first.numVertices();
    factor = 10;
    const early = first.pregel({
      initialMsg: 0,
      maxIterations: 2,
      vprog: (_id, value, received, { superstep }) => (value + received) * (superstep === 2 ? factor : 1),
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
      mergeMsg: add,
    });
    await early.numVertices();
    factor = 100;
    let late = graph.mapVertices(() => factor);
    for (let round = 0; round < 5; round++) late = late.mapVertices((_id, value) => value);
    late = passOn(late);
    await late.numVertices();
    const sums = late.joinVertices(early.vertices, (_id, a, b) => a + b);
    return [await sums.vertices.collect(), await first.vertices.reduce(add)];
  }
  // Two rounds give a vertex its own value, twice that of the one before it, and that of the one before that.
  const EXPECTED = [[14, 6, 4, 8, 12, 16].map((value, id) => [id, 400 + 10 * value]), 15];

  test('is computed again with the variables that its callbacks had then', async () => {
    const clean = await runInProcess(comesBack, { ...LAYOUT, checkpointing: true });
    expect(clean.result).toEqual(EXPECTED);
    for (const resumeFrom of clean.checkpoints)
      expect((await runInProcess(comesBack, { ...LAYOUT, edges: [], resumeFrom })).result).toEqual(EXPECTED);
  });

  test('takes a new run number, after the interrupted run has gone on, and can be interrupted itself', async () => {
    const steps = ({ supersteps }) => supersteps.map(({ run, superstep }) => `${run}.${superstep}`).join(' ');
    const clean = await runInProcess(comesBack, { ...LAYOUT, checkpointing: true });
    expect(steps(clean)).toBe('0.0 0.1 0.2 1.0 1.1 1.2');

    const resume = (checkpoints: Checkpoint[], supersteps: number) => {
      const resumeFrom = checkpoints.find((checkpoint) => checkpoint.supersteps === supersteps);
      return runInProcess(comesBack, { ...LAYOUT, edges: [], resumeFrom, checkpointing: true });
    };
    const once = await resume(clean.checkpoints, 5);
    expect(steps(once)).toBe('1.2 2.0 2.1 2.2');
    const twice = await resume(once.checkpoints, 2);
    expect(steps(twice)).toBe('2.1 2.2');
    expect(twice.runs[0]).toMatchObject({ run: 2, path: 'compiled' });
    expect(twice.result).toEqual(EXPECTED);
  });
});
