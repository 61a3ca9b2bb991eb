import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { encodeValue } from '../../../shared/values/encode';
import { resultOf, runInProcess, type Checkpoint } from './in-process';
import { layouts, multigraphs, SEED } from './reference';

/** Several runs and actions. Its sums of fractions change in their last bits if any merge changes order. */
async function manyOperators(graph) {
  const count = await graph.numVertices();
  const ranked = graph
    .mapVertices((id) => 1 / (id + 3))
    .pregel({
      initialMsg: 0,
      maxIterations: 4,
      aggregators: { total: { initial: 0, merge: (a, b) => a + b } },
      vprog: (_id, rank, received, context) => {
        context.aggregate('total', rank);
        return rank / 3 + received / count + context.aggregated.total / 7;
      },
      sendMsg: (edge) => {
        edge.sendToDst(edge.srcAttr / edge.attr);
        if (edge.attr > 5) edge.sendToSrc(edge.dstAttr);
      },
      mergeMsg: (a, b) => a + b,
    });
  const mean = (await ranked.vertices.reduce((a, b) => a + b)) / count;
  const heard = ranked
    .subgraph({ epred: (edge) => edge.srcAttr > mean / 2 })
    .reverse()
    .mapVertices((_id, rank) => new Map([[0, rank]]))
    .compute({
      compute(vertex, messages, { superstep }) {
        vertex.value.set(superstep + 1, messages);
        if (superstep < 2) vertex.sendToNeighbors(vertex.value.get(0));
        if (superstep >= vertex.id % 3) vertex.voteToHalt();
      },
    });
  return [await heard.vertices.collect(), await ranked.summary(), await heard.triplets.count()];
}

test('a job resumed from any checkpoint, on any number of workers, ends with the same bits', () =>
  fc.assert(
    fc.asyncProperty(
      multigraphs(),
      layouts,
      fc.integer({ min: 1, max: 3 }),
      async (graph, layout, survivors) => {
        const clean = await runInProcess(manyOperators, { ...graph, ...layout, checkpointing: true });
        let supersteps = clean.supersteps.length;
        for (const resumeFrom of clean.checkpoints) {
          const resumed = await runInProcess(manyOperators, {
            edges: [],
            ...layout,
            workers: survivors,
            resumeFrom,
          });
          expect(resumed.result).toEqual(clean.result);
          const steps = ({ run, superstep }) => [run, superstep];
          expect(resumed.supersteps.map(steps)).toEqual(
            clean.supersteps.slice(clean.supersteps.length - resumed.supersteps.length).map(steps),
          );
          expect(resumed.supersteps.length).toBeLessThanOrEqual(supersteps);
          supersteps = resumed.supersteps.length;
        }
        expect(supersteps).toBe(0);
      },
    ),
    { seed: SEED, numRuns: 15 },
  ));

const RING = {
  edges: Array.from({ length: 2000 }, (_, id) => [id % 10, (id + 1) % 10]),
  partitions: 2,
  workers: 2,
};
const countUp = (maxIterations) => (graph) =>
  graph
    .mapVertices((id) => id)
    .pregel({
      initialMsg: 0,
      maxIterations,
      vprog: (_id, sum, message) => sum + message,
      sendMsg: (edge) => edge.sendToDst(1),
      mergeMsg: Math.max,
    })
    .vertices.collect();

test('edges are stored once', async () => {
  const { checkpoints } = await runInProcess(countUp(3), { ...RING, checkpointing: true });
  const [first, second] = checkpoints.map(({ blobs }) => blobs);
  const added = [...second].filter(([name]) => !first.has(name));
  expect(added.length).toBeGreaterThan(0);
  expect(Buffer.concat(added.map(([, bytes]) => bytes)).length).toBeLessThan(RING.edges.length);
});

test('a checkpoint is refused by a job that builds other operators', async () => {
  const { checkpoints } = await runInProcess(countUp(3), { ...RING, checkpointing: true });
  await expect(resultOf(countUp(4), { ...RING, resumeFrom: checkpoints[0] })).rejects.toThrow(
    'does not fit the job',
  );
});

test('workers that build different operators fail the job', async () => {
  let worker = 0;
  await expect(resultOf((graph) => countUp(++worker)(graph), RING)).rejects.toThrow(
    'It must be deterministic',
  );
});

function fixture(version: number): Checkpoint {
  const { manifests, blobs } = JSON.parse(
    readFileSync(join(__dirname, `checkpoint-format-${version}.json`), 'utf8'),
  );
  return {
    supersteps: 0,
    manifests,
    epoch: 0,
    blobs: new Map(blobs.map(([name, text]) => [name, Buffer.from(text, 'base64')])),
  };
}

const ofFormat1 = async (graph) => [await graph.numEdges(), await countUp(5)(graph)];

test('a checkpoint of format 1 is resumed, and so is each that follows it', async () => {
  // It was taken on the ring 0 → 1 → 2 → 0, after superstep 2.
  const setup = { edges: [], partitions: 2, checkpointing: true };
  const { result, supersteps, checkpoints } = await runInProcess(ofFormat1, {
    ...setup,
    resumeFrom: fixture(1),
  });
  expect(result).toEqual([
    3,
    [
      [0, 5],
      [1, 6],
      [2, 7],
    ],
  ]);
  expect(supersteps.map(({ superstep }) => superstep)).toEqual([3, 4, 5]);
  expect(checkpoints).toHaveLength(3);
  for (const resumeFrom of checkpoints)
    expect(await resultOf(ofFormat1, { ...setup, resumeFrom })).toEqual(result);
});

/** Its checkpoints have weights, records, other values, a subset, a run's summary and vertices that are awake. */
async function ofFormat2(graph) {
  const part = graph.subgraph({ vpred: (id) => id !== 'd' });
  const counted = part
    .mapVertices((id) => new Set([id]))
    .compute({ compute: (vertex) => vertex.voteToHalt() });
  const edges = await counted.triplets.count();
  const sums = counted
    .mapVertices((_id, ids) => ({ sum: ids.size, steps: 0 }))
    .compute({
      maxIterations: 3,
      compute(vertex, messages) {
        vertex.value = { sum: vertex.value.sum + (messages[0] ?? 0), steps: vertex.value.steps + 1 };
        for (const { dstId, attr } of vertex.outEdges) vertex.sendTo(dstId, attr);
      },
    });
  return [edges, await sums.vertices.collect(), (await counted.summary()).stoppedBy];
}

test('a checkpoint of format 2 is resumed', async () => {
  // It was taken on a → b → c → a with the weights 2, 3 and 4, and c → d, after superstep 1 of the second run.
  const { result, supersteps } = await runInProcess(ofFormat2, {
    edges: [],
    partitions: 2,
    resumeFrom: fixture(2),
  });
  const sums = Object.entries({ a: 13, b: 7, c: 10 }).map(([id, sum]) => [id, { sum, steps: 4 }]);
  expect(result).toEqual([3, sums, 'converged']);
  expect(supersteps.map(({ run, superstep }) => `${run}.${superstep}`)).toEqual(['1.2', '1.3']);
});

test('a checkpoint of a later format is refused with advice', async () => {
  const blobs = new Map([['0-0-0', Buffer.concat(encodeValue({ version: 3 }))]]);
  const resumeFrom = { manifests: ['0-0-0'], blobs, epoch: 0, supersteps: 0 };
  await expect(resultOf(ofFormat2, { edges: [], resumeFrom })).rejects.toThrow(
    'format 3, which this release cannot read',
  );
});
