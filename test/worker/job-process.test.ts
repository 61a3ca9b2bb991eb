import { join } from 'node:path';
import { temporaryFolder } from '../support/command';

const { local } = jest.requireActual('../../dist');

let client;
beforeAll(async () => void (client = await local({ workers: 2 })));
afterAll(() => client.close());

const EDGES = [
  [2, 3, 7],
  [1, 2, 5],
  [10, 1, 6],
];

function run(source: string, options = {}) {
  const folder = temporaryFolder({ 'job.ts': source });
  return client.run({ jobFile: join(folder, 'job.ts'), edges: EDGES, ...options });
}

const rowsOf = async (source: string, options = {}) => (await run(source, options)).collect();

test('edges and triplets are results too, in the order of their ids', async () => {
  expect(await rowsOf('export default (graph) => graph.edges.filter((edge) => edge.attr > 5)')).toEqual([
    { src: 2, dst: 3, value: 7 },
    { src: 10, dst: 1, value: 6 },
  ]);
  const [first] = await rowsOf('export default (graph) => graph.mapVertices((id) => -id).triplets');
  expect(first).toEqual({ src: 1, dst: 2, srcValue: -1, dstValue: -2, value: 5 });
});

test('a generator streams its sets out, and must keep to id order', async () => {
  const yielding = (tests: string) => `export default function* (graph) {
    for (const keep of ${tests}) yield graph.vertices.filter(keep).mapValues(() => 'x');
  }`;
  const rows = await rowsOf(yielding('[(id) => id < 3, () => false, (id) => id >= 3]'));
  expect(rows.map(({ id }) => id)).toEqual([1, 2, 3, 10]);
  await expect(run(yielding('[(id) => id > 2, (id) => id < 2]'))).rejects.toThrow('1 came after 10');
});

test('a value above 4 MiB travels as a message, in a checkpoint and as a result', async () => {
  const rows = await rowsOf(
    `export default (graph) => graph
      .mapVertices((id) => (id === 10 ? Float64Array.from({ length: 700_000 }, (_, i) => Math.sin(i)) : null))
      .pregel({
        initialMsg: null,
        activeDirection: 'out',
        vprog: (id, own, message) => message ?? own,
        sendMsg: (edge) => edge.srcAttr && edge.sendToDst(edge.srcAttr),
        mergeMsg: (a) => a,
      })
      .vertices.filter((id) => id === 3)`,
    { checkpointEvery: 1, partitions: 4 },
  );
  expect(rows[0].value).toHaveLength(700_000);
  expect(rows[0].value[699_999]).toBe(Math.sin(699_999));
});

test("an exception names the user's file and line, the vertex and the superstep", async () => {
  const failure = await run(`import { defineJob } from 'superstep';
    function explode(): number {
      throw new RangeError('too far');
    }
    export default defineJob((graph) => graph.mapVertices(() => 0).pregel({
      initialMsg: 0,
      vprog: (id, _attr, message) => (id === 3 && message > 0 ? explode() : 0),
      sendMsg: (edge) => edge.sendToDst(1),
      mergeMsg: Math.max,
    }));`).catch((error) => error);
  expect(failure.message).toMatch(
    /job\.ts:3:\d+: vprog failed on vertex 3 in superstep 1: RangeError: too far$/,
  );
  expect(failure.userStack).toMatch(/^ +at explode \(.*job\.ts:3:\d+\)\n +at vprog \(.*job\.ts:7:\d+\)$/);
});

test.each([
  [
    'export default (graph) => { const x = Math.random(); return graph.mapVertices(() => x); }',
    'It must be deterministic',
  ],
  ['export default (graph) => { graph.mapVertices(() => 0); }', 'the job function returned nothing'],
  ['export const job = () => 1', 'the job file exports no job'],
  ['export default () => { throw "plain text"; }', 'the job failed: plain text'],
  [
    'export default (graph) => graph.mapVertices((id) => new Uint8Array(id === 3 ? 130 * 2 ** 20 : 1))',
    'the value at 3 takes about 130 MiB, and the limit for one row of a result is 128 MiB',
  ],
  ['export default (graph) => graph.mapVertices(() => Promise.resolve(1))', 'is an `await` missing'],
])('%s is refused', async (source, message) => {
  await expect(run(source)).rejects.toThrow(message);
});

test('a random number drawn while the job file loads is the same on all workers', async () => {
  const rows = await rowsOf(
    'const salt = Math.random(); export default (graph) => graph.mapVertices(() => salt)',
  );
  expect(new Set(rows.map(({ value }) => value)).size).toBe(1);
});

test('console output reaches the client, and a flood is cut short', async () => {
  const job = await run(`export default (graph) => graph.mapVertices((id) => {
    if (id === 3) for (let i = 0; i < 5000; i++) console.log('line', i);
    return 0;
  })`);
  const lines = [];
  for await (const event of job.events()) if (event.kind === 'log') lines.push(event.text);
  const leftOut = lines.map((line) => Number(/^\((\d+) more lines/.exec(line)?.[1] ?? 0));
  expect(lines[0]).toBe('line 0');
  expect(lines.length).toBeLessThan(1000);
  expect(leftOut.reduce((sum, count) => sum + (count || 1), 0)).toBe(5000);
});

test('a loop of hundreds of operators holds on to only the last', async () => {
  const [{ value: mebibytes }] = await rowsOf(
    `export default async (graph) => {
      let current = graph;
      for (let round = 0; round < 300; round++) {
        current = current.mapVertices(() => new Uint8Array(2 ** 20)).reverse();
        if (round % 50 === 49) await current.numEdges();
      }
      return current.vertices.mapValues(() => (gc(), gc(), process.memoryUsage().arrayBuffers / 2 ** 20)).reduce(Math.max);
    }`,
    { workers: 1 },
  );
  // Each round's values take 4 MiB.
  expect(mebibytes).toBeLessThan(40);
});

test('a job can call a built-in', async () => {
  const job = "import { wcc } from 'superstep'; export default (graph) => wcc(graph)";
  expect((await rowsOf(job)).map(({ value }) => value)).toEqual([1, 1, 1, 1]);
});
