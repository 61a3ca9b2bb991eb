import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import type { Client, JobRequest } from '../../index';
import { startCluster, type TestCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { startRedis } from '../support/redis';
import { until } from '../support/wait';
import { GRAPHS } from './graphs';
import { PROGRAMS, RELEASE, RELEASE_COMMAND } from './release';

const WORKERS = 2;
const CENTURY_SECONDS = 100 * 365 * 24 * 3600;
/** What the release left is cached, and must not be removed for its age. */
export const MASTER_ARGS = ['--retention', String(CENTURY_SECONDS), '--max-running-jobs', '13'];

/**
 * The jobs of programs/half-run.ts. Later clusters lack the data:// files, so a job that went back to its input
 * would fail. Only `builtins` may: it calls k-core, which builds other operators now.
 */
export const HALF_RUN = {
  sums: { edges: 'data://weighted.csv', partitions: 5 },
  large: { edges: 'data://large.csv', partitions: 2 },
  records: { edges: 'data://weighted.csv', partitions: 2 },
  maps: { edges: 'data://named.csv', vertices: 'data://names.csv', edgeRecord: true, partitions: 3 },
  compute: { edges: 'data://weighted.csv', partitions: 4 },
  pipeline: { edges: 'data://weighted.csv', partitions: 3 },
  actions: { edges: 'data://gaps.csv', undirected: true, partitions: 2 },
  ...Object.fromEntries(
    ['pagerank', 'sssp', 'bfs', 'wcc', 'scc'].map((name) => [
      name,
      { edges: 'data://ring.csv', partitions: 2 },
    ]),
  ),
  builtins: { edges: 'plain.csv', partitions: 2 },
};

type StoredKey = [name: string, lifetimeMs: number, base64: string];

export interface LeftInRedis {
  keys: StoredKey[];
  /** By the name in HALF_RUN, the job that was interrupted and its twin that ran to the end. */
  halfRun: Record<string, { id: string; twin: string }>;
  /** It has only its uploads, and its twin has the same request. */
  queued: { id: string; twin: string };
  /** By id, what the release showed of each job that had ended. */
  ended: Record<string, Shown>;
}

export type Shown = Awaited<ReturnType<typeof show>>;

export const QUEUED: JobRequest = {
  jobFile: join(RELEASE, 'examples', 'shortest-paths', 'job.ts'),
  edges: GRAPHS['weighted.csv']
    .split('\n')
    .slice(1, -1)
    .map((row) => row.split(',').map(Number) as [number, number, number]),
  params: { source: 5 },
  partitions: 2,
};

export function releaseClient({ address, token }: TestCluster): Client {
  return require(RELEASE).connect(address, { token });
}

/** All that a user can see of a job that has ended. */
export async function show(cluster: TestCluster, client: Client, id: string) {
  const job = client.job(id);
  const events = [];
  // Progress is not stored.
  for await (const event of job.events())
    if (event.type !== 'status' && event.type !== 'progress') events.push(event);
  const { error, ...status } = await job.status();
  const seen = {
    status: { ...status, error: error && { name: error.name, message: error.message } },
    events,
    result: status.state === 'succeeded' ? await resultOf(cluster, id) : undefined,
  };
  return JSON.parse(JSON.stringify(seen)) as typeof seen;
}

export async function resultOf(cluster: TestCluster, id: string): Promise<string> {
  const { status, stdout, stderr } = await cluster.run(['results', id]);
  return status === 0 ? stdout : `status ${status}: ${stderr}`;
}

/** Runs jobs on a cluster of the release, and stops it in the middle of some. */
export async function runRelease(): Promise<LeftInRedis> {
  const redis = await startRedis();
  const held = temporaryFolder();
  const cluster = await startCluster({
    command: RELEASE_COMMAND,
    redisUrl: redis.url,
    workers: WORKERS,
    masterArgs: MASTER_ARGS,
    files: GRAPHS,
    env: { HOLD_JOBS_IN: held },
  });
  const client = releaseClient(cluster);
  const submit = async (request: JobRequest) => (await client.submit(request)).id;
  const submitHalfRun = (job: string, interrupted: boolean) => {
    const { edges, ...options } = HALF_RUN[job];
    return submit({
      ...options,
      jobFile: join(PROGRAMS, 'half-run.ts'),
      edges: edges.startsWith('data://') ? edges : join(cluster.folder, edges),
      params: { job, interrupted },
      checkpointEvery: 5,
    });
  };

  const names = Object.keys(HALF_RUN);
  const twins = await Promise.all(names.map((name) => submitHalfRun(name, false)));
  const queuedTwin = await submit({ ...QUEUED, trace: [5] });
  const failed = await submit({ algorithm: 'sssp', edges: [[1, 2]], params: { source: 9 } });
  const cancelled = await submit({ algorithm: 'wcc', edges: [[1, 2]], workers: WORKERS + 1 });
  await client.job(cancelled).cancel();
  const ended = {};
  for (const id of [...twins, queuedTwin, failed, cancelled]) ended[id] = await show(cluster, client, id);

  const halfRun = {};
  for (const [i, name] of names.entries())
    halfRun[name] = { id: await submitHalfRun(name, true), twin: twins[i] };
  await until('every job is held', () => readdirSync(held).length === names.length * WORKERS, 240_000);
  const queued = { id: await submit({ ...QUEUED, requestId: 'queued' }), twin: queuedTwin };
  expect((await client.job(queued.id).status()).state).toBe('queued');
  await client.close();

  cluster.masters[0].signal('SIGTERM');
  await cluster.masters[0].outcome;
  await Promise.all(cluster.workers.map((worker) => worker.killAll()));
  return { keys: await dump(redis.client), halfRun, queued, ended };
}

async function dump(redis: Redis): Promise<StoredKey[]> {
  const keys: StoredKey[] = [];
  for (const name of await redis.keys('*')) {
    keys.push([name, Math.max(0, await redis.pttl(name)), (await redis.dumpBuffer(name)).toString('base64')]);
  }
  return keys;
}

export async function restore(redis: Redis, keys: StoredKey[]): Promise<void> {
  for (const [name, lifetimeMs, base64] of keys)
    await redis.restore(name, lifetimeMs, Buffer.from(base64, 'base64'));
}
