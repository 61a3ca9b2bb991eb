import { readdirSync } from 'node:fs';
import { folderKey } from '../../shared/store/redis-store';
import { makeCertificates } from '../support/certificates';
import { startCluster } from '../support/cluster';
import { superstep } from '../support/command';
import { GatedRun } from '../support/gates';
import { RedisProcess, testClient } from '../support/redis';
import { until } from '../support/wait';

const DURABLE = ['appendonly yes', 'appendfsync always'];

test('Redis restarts from its log in mid-job, and its checkpoint still serves a recovery (quick)', async () => {
  const redis = await RedisProcess.start(DURABLE);
  const cluster = await startCluster({ redisUrl: redis.url, masterArgs: ['--lease', '30'] });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  await redis.kill();
  await redis.restart();
  cluster.workers[0].signal('SIGKILL');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10 }]);
});

test('a checkpoint waits for a Redis that is briefly away', async () => {
  const redis = await RedisProcess.start(DURABLE);
  const masterArgs = ['--lease', '30', '--log-level', 'debug'];
  const cluster = await startCluster({ redisUrl: redis.url, masterArgs });
  const run = new GatedRun(15).start(cluster);
  await run.holds(15, 2);
  await redis.kill();
  run.release();
  await until('the checkpoint is due', () => cluster.masters[0].logged('superstep ended').length === 16);
  await redis.restart();
  expect(await run.succeeds()).toEqual([]);
});

test('when Redis is frozen for longer than the lease, the master steps down and later resumes the job', async () => {
  const redis = await RedisProcess.start();
  const cluster = await startCluster({ redisUrl: redis.url, masterArgs: ['--lease', '2'] });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  redis.process.signal('SIGSTOP');
  run.release();
  await cluster.masters[0].prints(/standing by/);
  redis.process.signal('SIGCONT');
  expect(await run.succeeds()).toMatchObject([{ resumedFrom: 10 }]);
});

test('when Redis comes back empty, the waiting client is told, and the cluster takes the next job', async () => {
  const redis = await RedisProcess.start();
  const cluster = await startCluster({ redisUrl: redis.url });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  await redis.kill();
  await redis.restart();
  const { status, stdout, stderr } = await run.client.outcome;
  expect([status === 0, stdout]).toEqual([false, '']);
  expect(stderr).toMatch(new RegExp(`no job "${await run.jobId()}`));
  expect(await new GatedRun().start(cluster).succeeds()).toEqual([]);
});

test('a full Redis fails the job with the remedy; with room again, the next job runs', async () => {
  const cluster = await startCluster();
  const redis = testClient(cluster.redisUrl);
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  await redis.config('SET', 'maxmemory', '1');
  run.release();
  expect(await run.fails()).toMatch(/Redis at \S+ is full: raise its maxmemory/);
  expect(await new GatedRun().start(cluster).fails()).toMatch(/Redis at \S+ is full/);

  await redis.config('SET', 'maxmemory', '0');
  expect(await new GatedRun().start(cluster).succeeds()).toEqual([]);
});

test('a Redis that is set to evict is refused by a job, a master, a worker and a local run', async () => {
  const cluster = await startCluster({ workers: 1 });
  await testClient(cluster.redisUrl).config('SET', 'maxmemory-policy', 'allkeys-lru');
  const outcomes = await Promise.all([
    new GatedRun().start(cluster).client.outcome,
    cluster.startServer('master', ['--listen', '127.0.0.1:0', '--http', '127.0.0.1:0']).outcome,
    cluster.startServer('worker', ['--master', cluster.address]).outcome,
    superstep([...new GatedRun().args, '--redis', cluster.redisUrl]),
  ]);
  const refusal = { status: 1, stdout: '', stderr: expect.stringMatching(/set to evict.*noeviction/) };
  expect(outcomes).toMatchObject(outcomes.map(() => refusal));
});

describe.each([
  [
    'damaged',
    (redis, key, field, chunk) =>
      redis.hset(key, field, chunk.fill(~chunk.at(-9) & 255, chunk.length - 9, chunk.length - 8)),
    /checksum/,
  ],
  ['missing', (redis, key, field) => redis.hdel(key, field), /missing/],
])('a %s chunk', (_, spoil, why) => {
  async function spoilLargestChunk(redisUrl: string, folder: string): Promise<void> {
    const redis = testClient(redisUrl);
    const chunks = Object.entries(await redis.hgetallBuffer(folderKey(folder)));
    const [field, chunk] = chunks.sort(([, a], [, b]) => b.length - a.length)[0];
    await spoil(redis, folderKey(folder), field, chunk);
  }

  test('of a checkpoint is never used, and one of a result is never delivered', async () => {
    const cluster = await startCluster({ workers: 1 });
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 1);
    const job = await run.jobId();
    await spoilLargestChunk(cluster.redisUrl, `checkpoint-${job}`);
    // The worker's own copy would do in its place.
    await cluster.workers[0].killAll();
    await cluster.addWorker();
    expect(await run.succeeds()).toMatchObject([
      { failedAt: 12, resumedFrom: 10 },
      { resumedFrom: 0, reason: expect.stringMatching(why) },
    ]);

    await spoilLargestChunk(cluster.redisUrl, `result-${job}`);
    const results = await cluster.run(['results', job, '--out', 'out.csv']);
    expect(results).toMatchObject({ status: 1, stderr: expect.stringMatching(why) });
    expect(readdirSync(cluster.folder)).toEqual([]);
  });
});

test('checkpoints go through TLS with a password, and an untrusted certificate is refused', async () => {
  const { ca, cert, key } = makeCertificates();
  const { port } = await RedisProcess.start([
    ...['port 0', 'tls-port $PORT', 'requirepass hunter2'],
    ...[`tls-ca-cert-file ${ca}`, `tls-cert-file ${cert}`, `tls-key-file ${key}`],
  ]);
  const url = `rediss://:hunter2@127.0.0.1:${port}`;
  const cluster = await startCluster({ redisUrl: `${url}?ca=${ca}&cert=${cert}&key=${key}` });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  cluster.workers[0].signal('SIGKILL');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10 }]);

  const distrustful = await superstep([...new GatedRun().args, '--redis', url]);
  expect(distrustful).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/TLS with Redis .* certificate/),
  });
});

test('after a Sentinel failover the job goes on from its checkpoint on the former replica', async () => {
  const settings = ['requirepass hunter2', 'masterauth hunter2', 'repl-diskless-sync-delay 0'];
  const primary = await RedisProcess.start(settings);
  const replica = await RedisProcess.start([...settings, `replicaof 127.0.0.1 ${primary.port}`]);
  await replica.process.prints(/sync: Finished with success/);
  const sentinel = await RedisProcess.start(
    [
      `sentinel monitor main 127.0.0.1 ${primary.port} 1`,
      ...[
        'sentinel auth-pass main hunter2',
        'sentinel down-after-milliseconds main 1000',
        'requirepass swordfish',
      ],
    ],
    ['--sentinel'],
  );
  await sentinel.process.prints(/\+slave/);

  const redisUrl = `redis+sentinel://:hunter2@127.0.0.1:${sentinel.port}/main?sentinel_password=swordfish`;
  const cluster = await startCluster({ redisUrl, masterArgs: ['--lease', '30'] });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  const toPrimary = testClient(`redis://:hunter2@127.0.0.1:${primary.port}`);
  await toPrimary.set('marker', 1);
  expect(await toPrimary.wait(1, 10_000)).toBe(1);
  await primary.kill();
  await sentinel.process.prints(/\+switch-master/);
  cluster.workers[0].signal('SIGKILL');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10 }]);
});
