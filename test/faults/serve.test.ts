import { startCluster, type TestCluster } from '../support/cluster';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT, GatedRun } from '../support/gates';
import { testClient } from '../support/redis';
import { until } from '../support/wait';

const files = { 'edges.txt': GATED_EDGES };
const detach = (cluster: TestCluster, ...args: string[]) =>
  cluster.run(['run', GATED_JOB, '--edges', 'edges.txt', '--detach', ...args]);
const submit = async (cluster: TestCluster, ...args: string[]) =>
  (await detach(cluster, ...args)).stdout.trim();
const jobsOf = async (cluster: TestCluster) => JSON.parse((await cluster.run(['jobs', '--json'])).stdout);

test('a set number of jobs run at once, the next wait, and a full queue refuses', async () => {
  const masterArgs = ['--max-running-jobs', '2', '--max-queued-jobs', '2'];
  const cluster = await startCluster({ files, masterArgs });
  const running = [new GatedRun(7).start(cluster), new GatedRun(7).start(cluster)];
  await Promise.all(running.map((run) => run.holds(7, 2)));
  const [waiting, unwanted] = await Promise.all([submit(cluster), submit(cluster)]);
  expect(await detach(cluster)).toMatchObject({ status: 1, stderr: expect.stringMatching(/queue is full/) });
  expect((await jobsOf(cluster)).map(({ state }) => state)).toEqual([
    'queued',
    'queued',
    'running',
    'running',
  ]);

  expect((await cluster.run(['cancel', unwanted])).stdout).toMatch(/is cancelled/);
  for (const run of running) run.release();
  for (const run of running) expect(await run.succeeds()).toEqual([]);
  expect((await cluster.run(['results', waiting])).stdout).toBe(GATED_OUTPUT);
  expect((await cluster.run(['status', unwanted])).stdout).toMatch(/state +cancelled/);
});

test('history, results, the queue and request ids outlive the master', async () => {
  const cluster = await startCluster({ files, workers: 1, masterArgs: ['--lease', '1'] });
  const [done, twin] = await Promise.all([1, 2].map(() => submit(cluster, '--request-id', 'once')));
  expect(twin).toBe(done);
  await cluster.run(['results', done]);
  const queued = await submit(cluster, '--workers', '2');

  await cluster.masters[0].killAll();
  await cluster.addMaster([], cluster.masters[0]);
  expect(await submit(cluster, '--request-id', 'once')).toBe(done);
  expect(await jobsOf(cluster)).toMatchObject([
    { id: queued, state: 'queued' },
    { id: done, state: 'succeeded', supersteps: 21 },
  ]);
  await cluster.addWorker();
  const results = await Promise.all([done, queued].map((job) => cluster.run(['results', job])));
  expect(results.map(({ stdout }) => stdout)).toEqual([GATED_OUTPUT, GATED_OUTPUT]);

  const records = await testClient(cluster.redisUrl).hvals('superstep:{master}:jobs');
  expect(records.map((record) => JSON.parse(record).version)).toEqual([1, 1]);
});

test('after the retention time nothing of a job is left in Redis', async () => {
  const cluster = await startCluster({ workers: 1, masterArgs: ['--retention', '3'] });
  const redis = testClient(cluster.redisUrl);
  const before = (await redis.keys('*')).sort();
  const run = new GatedRun().start(cluster);
  await run.succeeds();
  await until('only the lease is left', async () => (await redis.dbsize()) === before.length);
  expect((await redis.keys('*')).sort()).toEqual(before);
  expect((await cluster.run(['results', await run.jobId()])).stderr).toMatch(/expired/);
});

test('an upload, a bundle or a spec above its limit is refused, and the cluster goes on', async () => {
  const cluster = await startCluster({
    workers: 1,
    masterArgs: ['--max-upload-size', '1MiB', '--max-bundle-size', '64KiB'],
    files: {
      ...files,
      'big.txt': '1 2\n'.repeat(2 ** 22),
      'big.js': `export default () => ${JSON.stringify('x'.repeat(2 ** 17))};`,
    },
  });
  const params = Array.from({ length: 11 }, (_, i) => ['--param', `p${i}=${'x'.repeat(100_000)}`]).flat();
  const outcomes = await Promise.all([
    cluster.run(['run', 'wcc', '--edges', 'big.txt']),
    cluster.run(['run', 'big.js', '--edges', 'edges.txt']),
    detach(cluster, ...params),
  ]);
  expect(outcomes.map(({ stderr }) => stderr)).toEqual([
    expect.stringMatching(/big\.txt is larger than the upload limit of 1,048,576 bytes/),
    expect.stringMatching(/bundled job .* above the limit of 65536/),
    expect.stringMatching(/spec is above the limit/),
  ]);
  expect(await jobsOf(cluster)).toEqual([]);
  expect(await new GatedRun().start(cluster).succeeds()).toEqual([]);
});
