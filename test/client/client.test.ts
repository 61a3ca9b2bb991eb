import { join } from 'node:path';
import type { Client } from '../../index';
import { ENDLESS_JOB, pregelJob } from '../cli/jobs';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { isAlive } from '../support/processes';

// The built library, as a user's own jest test would load it.
const superstep: typeof import('../../index') = require(join(REPOSITORY, 'dist'));

const jobFileOf = (source: string) => join(temporaryFolder({ 'job.ts': source }), 'job.ts');
const CYCLE = [[1, 2] as const, [2, 1] as const];

let client: Client;

beforeAll(async () => {
  client = await superstep.local({ workers: 1 });
});
afterAll(() => client.close());

test('streams the progress and the rows of a job file', async () => {
  const example = join(REPOSITORY, 'examples', 'shortest-paths');
  const job = await client.submit({
    jobFile: join(example, 'job.ts'),
    edges: join(example, 'edges.txt'),
    vertices: [],
    params: { source: 5 },
  });
  const active: number[] = [];
  for await (const event of job.events()) if (event.type === 'superstep') active.push(event.activeMessages);
  expect(active).toEqual([2, 1, 2, 1, 0]);

  const distances: unknown[] = [];
  for await (const { value } of client.job(job.id).rows()) distances.push(value);
  expect(distances).toEqual([15, 12, 8, 14, 0, 3]);
  expect(await job.report()).toMatchObject({ vertices: 6, edges: 8, stoppedBy: 'converged' });
});

test('edges from an async iterable keep their exact weights, and string ids stay strings', async () => {
  async function* edges() {
    yield { src: '1', dst: '2', weight: 0.1 + 0.2 };
    yield ['2', '3', Infinity] as const;
  }
  const job = await client.run({ algorithm: 'sssp', params: { source: 1 }, edges: edges() });
  expect(await job.collect()).toEqual([
    { id: '1', value: 0 },
    { id: '2', value: 0.1 + 0.2 },
    { id: '3', value: Infinity },
  ]);
});

test('vertex records go in, and structured values of any size come out', async () => {
  const job = await client.run({
    jobFile: jobFileOf(
      'export default (g) => g.mapVertices((id, v) => new Map([[v.phone, new Float64Array(v.size).fill(id)]]))',
    ),
    edges: [],
    vertices: [{ id: 7, phone: '0042', size: 1e6 }],
  });
  const [{ id, value }] = await job.collect<{ id: number; value: Map<string, Float64Array> }>();
  expect([id, value.get('0042')?.length, value.get('0042')?.at(-1)]).toEqual([7, 1e6, 7]);
});

test('`columns` gives each field of the records a column, whatever its name', async () => {
  const job = await client.run({
    jobFile: jobFileOf(
      `export default (g) => g.mapVertices((id, v) => id === 2 ? { ...v, ['__proto__']: [id] } : v)`,
    ),
    edges: [[2, 3]],
    vertices: [
      { id: 1, age: 30 },
      { id: 2, age: 41 },
    ],
    columns: true,
    partitions: 3,
  });
  expect((await job.wait()).result).toMatchObject({
    columns: ['id', 'age', '__proto__'],
    columnTypes: ['id', 'integer', 'json'],
  });
  expect((await job.collect()).map((row) => JSON.stringify(row))).toEqual([
    '{"id":1,"age":30,"__proto__":null}',
    '{"id":2,"age":41,"__proto__":[2]}',
    '{"id":3,"age":null,"__proto__":null}',
  ]);
});

test('each kind of failure has its own class', async () => {
  const { InputError, JobError, UsageError } = superstep;
  const wcc = (request: object) => client.run({ algorithm: 'wcc', edges: CYCLE, ...request });
  await expect(wcc({ algorithm: 'wc' })).rejects.toThrow(UsageError);
  await expect(wcc({ partitions: 1.5 })).rejects.toThrow(UsageError);
  await expect(wcc({ workers: 2 })).rejects.toThrow(UsageError);
  await expect(wcc({ edges: [...CYCLE, [1.5, 2]] })).rejects.toThrow(/edges\[2\] has the id 1.5/);
  await expect(wcc({ edges: 'absent.csv' })).rejects.toThrow(InputError);

  const jobFile = jobFileOf(pregelJob("vprog() { throw new Error('boom'); }"));
  const error = await client.run({ jobFile, edges: CYCLE }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(JobError);
  expect(error.userStack).toContain('job.ts:2');
});

test.each([
  [{ undirect: true }, 'usage', 'the request has no option "undirect": did you mean "undirected"?'],
  [{ timeout: 5 }, 'usage', 'did you mean "timeoutSeconds"?'],
  [{ undirected: 'false' }, 'usage', "`undirected` must be true or false, not 'false'"],
  [{ output: 'data://out' }, 'usage', '`output` must be { location, format }'],
  [{ output: { location: 'data://out', fromat: 'csv' } }, 'usage', 'did you mean "format"?'],
  [{ params: { iterations: {} } }, 'usage', '`params.iterations` must be'],
  [{ signal: 5 }, 'usage', '`signal` must be an AbortSignal'],
  [{ weight: 'cost' }, 'usage', '`weight` describes an edge file'],
  [{ edges: undefined }, 'usage', 'give `edges`'],
  [{ edges: 5 }, 'usage', '`edges` must be a path,'],
  [{ vertices: {} }, 'usage', '`vertices` must be a path,'],
  [{ edges: { files: 'e.csv' } }, 'usage', '`edges.files` must be an array of paths'],
  [{ edges: { stream: [] } }, 'usage', 'give `edges.name`'],
  [{ edges: { name: 'e.csv', stream: ['1,2'] } }, 'input', 'the stream of e.csv must give bytes'],
  [{ edges: [{ src: 1, dst: 2, attr: 7 }] }, 'input', 'edges[0] has the field "attr"'],
  [{ edges: [[1, 2, 3, 4]] }, 'input', 'edges[0] is [ 1, 2, 3, 4 ], not'],
  [{ edges: [null] }, 'input', 'edges[0] is null'],
])('a request with %j is refused', async (fields: object, kind, message) => {
  await expect(client.run({ algorithm: 'wcc', edges: CYCLE, ...fields })).rejects.toMatchObject({
    kind,
    message: expect.stringContaining(message),
  });
});

test('every other call checks its argument too', async () => {
  const { connect, local, UsageError } = superstep;
  await expect(client.run(undefined as never)).rejects.toThrow(UsageError);
  await expect(client.jobs({ limit: -1 })).rejects.toThrow('`limit` must be');
  await expect(client.job('any').wait({ timeout: 5 } as never)).rejects.toThrow('no option "timeout"');
  await expect(local({ worker: 1 } as never)).rejects.toThrow('did you mean "workers"?');
  expect(() => client.job(undefined as never)).toThrow(UsageError);
  expect(() => connect('127.0.0.1:1', { token: 't', tls: 'false' as never })).toThrow('`tls` must be');
});

test('`encoding` applies to a file, and not to the edges in memory that come with it', async () => {
  const folder = temporaryFolder({ 'v.csv': Buffer.from('id,value\ncafé,7\n', 'latin1') });
  const edges = [['café', 'né'] as const];
  const vertices = join(folder, 'v.csv');
  const job = await client.run({ algorithm: 'max-value', edges, vertices, encoding: 'windows-1252' });
  expect(await job.collect()).toEqual([
    { id: 'café', value: 7 },
    { id: 'né', value: 7 },
  ]);
});

test('`edgeRecord` keeps the further fields of edges in memory', async () => {
  const jobFile = jobFileOf('export default (g) => g.collectEdges("out").mapValues(([edge]) => edge.attr)');
  const edges = [{ src: 1, dst: 2, source: 'survey', km: 3 }];
  const job = await client.run({ jobFile, edges, edgeRecord: true });
  expect(await job.collect()).toEqual([{ id: 1, value: { source: 'survey', km: 3 } }]);
});

test('aborting a wait leaves the job running, and aborting `run` cancels it', async () => {
  const request = { jobFile: jobFileOf(ENDLESS_JOB), edges: CYCLE, requestId: 'endless' };
  const job = await client.submit(request);
  await expect(job.wait({ signal: AbortSignal.timeout(50) })).rejects.toThrow(superstep.CancelledError);
  expect((await job.status()).endedAt).toBeUndefined();

  const abort = new AbortController();
  const submit = client.submit.bind(client);
  jest.spyOn(client, 'submit').mockImplementationOnce((it) => submit(it).finally(() => abort.abort()));
  await expect(client.run({ ...request, signal: abort.signal })).rejects.toThrow(superstep.CancelledError);
  expect((await job.status()).state).toBe('cancelled');
});

test('closing a local client ends its processes and its calls', async () => {
  const jobFile = jobFileOf(ENDLESS_JOB.replace("'going'", 'String(process.pid)'));
  const job = await client.submit({ jobFile, edges: CYCLE });
  let jobProcess = 0;
  for await (const event of job.events()) {
    if (event.type === 'note' && event.kind === 'log') jobProcess = parseInt(event.text);
    if (jobProcess) break;
  }
  expect(isAlive(jobProcess)).toBe(true);

  const waited = job.wait().catch((error) => error);
  await client.close();
  expect(await waited).toBeInstanceOf(superstep.CancelledError);
  expect(isAlive(jobProcess)).toBe(false);
});
