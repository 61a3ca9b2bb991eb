import fc from 'fast-check';
import { runInProcess, type TestEdge } from '../engine/in-process';
import { SEED } from '../engine/reference';

const add = (a, b) => a + b;
const EDGES = Array.from({ length: 21 }, (_, i): TestEdge => [i % 7, (i * i + 1) % 7, 1 + i / 8]);

/** Each makes a graph of one or two earlier ones. `now()` is a variable that every action changes. */
const OPERATORS = [
  (a, _b, now) => a.mapVertices((id, value) => Math.sin(value + id + now())),
  (a, _b, now) => a.mapTriplets((edge) => Math.cos(edge.attr + edge.srcAttr + now())),
  (a, b) => a.joinVertices(b.vertices, (_id, own, theirs) => own - theirs),
  (a, _b, now) => a.subgraph({ epred: (edge) => Math.sin(99 * edge.attr + now()) < 0.9 }),
  (a) => a.reverse(),
  (a, _b, now) =>
    a.pregel({
      initialMsg: 0,
      maxIterations: 2,
      vprog: (_id, value, sum) => Math.sin(value + sum + now()),
      sendMsg: (edge) => edge.sendToDst(edge.srcAttr * edge.attr),
      mergeMsg: add,
    }),
  (a) =>
    a.compute({
      maxIterations: 2,
      compute: (vertex, messages) =>
        vertex.sendToNeighbors((vertex.value = messages.reduce(add, vertex.value))),
    }),
];

const steps = fc.array(
  fc.record({ operator: fc.nat(OPERATORS.length - 1), a: fc.nat(99), b: fc.nat(99), acts: fc.boolean() }),
  { minLength: 20, maxLength: 25 },
);

test('a job that comes back to any earlier graph ends with the same bits after two recoveries', async () => {
  let repeatedRuns = 0;
  await fc.assert(
    fc.asyncProperty(steps, fc.nat(999), fc.nat(999), async (program, ...failures) => {
      const job = async (graph) => {
        const graphs = [graph.mapVertices((id) => id)];
        const totals = [0];
        const total = (of) => of.triplets.map((edge) => edge.srcAttr * edge.attr).reduce(add);
        for (const { operator, a, b, acts } of program) {
          graphs.push(
            OPERATORS[operator](graphs[a % graphs.length], graphs[b % graphs.length], () => totals.at(-1)),
          );
          if (acts) totals.push((await total(graphs.at(-1))) ?? 0);
        }
        for (const earlier of graphs.toReversed()) totals.push((await total(earlier)) ?? 0);
        return totals;
      };
      const clean = await runInProcess(job, { edges: EDGES, partitions: 2, workers: 2, checkpointing: true });
      let last = clean;
      for (const failure of failures) {
        const resumeFrom = last.checkpoints[failure % last.checkpoints.length];
        if (!resumeFrom) return;
        const toGo = last.supersteps.length - resumeFrom.supersteps;
        last = await runInProcess(job, { edges: [], partitions: 2, checkpointing: true, resumeFrom });
        expect(last.result).toEqual(clean.result);
        if (last.supersteps.length > toGo) repeatedRuns++;
      }
    }),
    { seed: SEED, numRuns: 10 },
  );
  expect(repeatedRuns).toBeGreaterThan(0);
});
