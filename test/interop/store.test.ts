// `--store s3://…` against a real S3 server.
import { startCluster, TestCluster } from '../support/cluster';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT, GatedRun } from '../support/gates';
import { startRedis, testClient } from '../support/redis';
import { kindsOf, largestInRedis } from '../support/stores';
import { until } from '../support/wait';
import { SeaweedFs } from './seaweedfs';

/** A record of a named graph is the longest. */
const LONGEST_RECORD_BYTES = 400;

let s3: SeaweedFs;
beforeAll(async () => void (s3 = await SeaweedFs.start()), 600_000);

const clusterIn = (folder: string, { workers = 2, masterArgs = [] as string[], files = {} } = {}) =>
  startCluster({
    workers,
    masterArgs,
    workerArgs: ['--store', `s3://${s3.bucket}/${folder}`],
    files: { 'edges.txt': GATED_EDGES, ...files },
    env: s3.env,
  });

test('a job that loses a worker resumes from its checkpoint in S3, and Redis holds only records', async () => {
  const cluster = await clusterIn('recovery');
  const redis = testClient(cluster.redisUrl);
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  expect(kindsOf(await s3.keys('recovery/'))).toEqual(['checkpoint', 'upload']);
  expect(await largestInRedis(redis)).toBeLessThan(LONGEST_RECORD_BYTES);

  await cluster.workers[0].killAll();
  run.release();
  expect(await run.succeeds()).toMatchObject([{ resumedFrom: 10 }]);
  await until(
    'the checkpoint is gone',
    async () => kindsOf(await s3.keys('recovery/')).join() === 'result,upload',
  );
  expect(await largestInRedis(redis)).toBeLessThan(LONGEST_RECORD_BYTES);
}, 120_000);

test('a graph and a result of many chunks outlive every process, and pass Redis by', async () => {
  const vertices = 300_000;
  const ids = Array.from({ length: vertices }, (_, id) => id);
  // Pairs, so each component has the label of its even member.
  const files = { 'pairs.txt': ids.map((id) => `${id} ${id ^ 1}\n`).join('') };
  const cluster = await clusterIn('large graphs/ü', { workers: 1, files });
  expect(await cluster.run(['load', 'pairs', '--edges', 'pairs.txt'])).toMatchObject({ status: 0 });
  await Promise.all([...cluster.masters, ...cluster.workers].map((process) => process.killAll()));
  await cluster.addMaster([], cluster.masters[0]);
  await cluster.addWorkers(2);

  const { stdout } = await cluster.run(['run', 'wcc', '--graph', 'pairs', '--checkpoint-every', '1']);
  expect(stdout === `id,value\n${ids.map((id) => `${id},${id & ~1}\n`).join('')}`).toBe(true);
  expect((await s3.keys('large graphs/ü/')).filter((key) => key.endsWith('.2.chunk'))).not.toEqual([]);
  const stats = await testClient(cluster.redisUrl).info('stats');
  expect(Number(/total_net_input_bytes:(\d+)/.exec(stats)![1])).toBeLessThan(files['pairs.txt'].length / 10);
}, 180_000);

test("cleaning up spares the user's objects, and those of another cluster in the same folder", async () => {
  const forgetful = await clusterIn('shared', { workers: 1, masterArgs: ['--retention', '3'] });
  const other = await clusterIn('shared', { workers: 1 });
  expect(await other.run(['load', 'ring', '--edges', 'data://edges.txt'])).toMatchObject({ status: 0 });
  await s3.put('shared/result-0123456789ab.0-0.0.chunk', 'mine');
  const before = await s3.keys('shared/');

  expect(await forgetful.run(['load', 'ring', '--edges', 'edges.txt'])).toMatchObject({ status: 0 });
  expect((await s3.keys('shared/')).length).toBeGreaterThan(before.length);
  expect(await forgetful.run(['drop', 'ring'])).toMatchObject({ status: 0 });
  // A new leader sweeps everything.
  forgetful.masters[0].signal('SIGTERM');
  await forgetful.masters[0].outcome;
  await forgetful.addMaster([], forgetful.masters[0]);
  await until('its objects are gone', async () => (await s3.keys('shared/')).length <= before.length);
  expect(await s3.keys('shared/')).toEqual(before);
  expect((await other.run(['run', GATED_JOB, '--graph', 'ring'])).stdout).toBe(GATED_OUTPUT);
}, 120_000);

test('a wrong key stops a worker at its start, with the remedy', async () => {
  const cluster = new TestCluster((await startRedis()).url, { env: s3.env });
  const worker = cluster.startServer('worker', ['--store', `s3://${s3.bucket}/denied`], {
    AWS_SECRET_ACCESS_KEY: 'wrong',
  });
  expect(await worker.outcome).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/cannot use the store s3:\/\/graphs\/denied: access is denied; check/),
  });
});
