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
