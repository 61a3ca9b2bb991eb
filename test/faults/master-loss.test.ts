import { startCluster, TestCluster } from '../support/cluster';
import { GATED_OUTPUT, GatedRun } from '../support/gates';
import { startRedis, testClient } from '../support/redis';
import { Proxy, redisCommand } from './proxy';

const masterArgs = ['--lease', '2'];
const TAKEOVER = { resumedFrom: 10, reason: 'the master was lost or restarted' };

async function withStandby(cluster: TestCluster) {
  const standby = await cluster.addMaster();
  await standby.prints(/another master leads/);
  await cluster.addWorkers(2);
}

/** A leader whose traffic to Redis the test can hold up, and a standby. */
async function withProxiedLeader(workerArgs: string[] = []) {
  const cluster = new TestCluster((await startRedis()).url, { masterArgs, workerArgs });
  const toRedis = await Proxy.to(cluster.redisUrl);
  await cluster.addMaster(['--redis', `redis://${toRedis.address}`]);
  await withStandby(cluster);
  return { cluster, toRedis };
}

test('a restarted master carries on, and workers and the waiting client find it again (quick)', async () => {
  const cluster = await startCluster({ masterArgs });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  await cluster.masters[0].killAll();
  await cluster.addMaster([], cluster.masters[0]);
  expect(await run.succeeds()).toMatchObject([TAKEOVER]);
});

test.each(['SIGKILL', 'SIGTERM'] as const)('a standby takes over after %s', async (signal) => {
  // After SIGTERM the lease is handed over, so its length must not matter.
  const cluster = await startCluster({
    workers: 0,
    masterArgs: signal === 'SIGTERM' ? ['--lease', '600'] : masterArgs,
  });
  await withStandby(cluster);
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  cluster.masters[0].signal(signal);
  expect(await run.succeeds()).toMatchObject([TAKEOVER]);
});

test('a frozen master is replaced, and stands by when it wakes', async () => {
  const cluster = await startCluster({ workers: 0, masterArgs, workerArgs: ['--silence-timeout', '2'] });
  await withStandby(cluster);
  const [frozen] = cluster.masters;
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  frozen.signal('SIGSTOP');
  expect(await run.succeeds()).toMatchObject([TAKEOVER]);

  frozen.signal('SIGCONT');
  await frozen.prints(/standing by/);
  expect((await cluster.run(['results', await run.jobId()])).stdout).toBe(GATED_OUTPUT);
});

test('a write of a deposed master that reaches Redis late changes nothing', async () => {
  const { cluster, toRedis } = await withProxiedLeader();
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);

  // The commit of the checkpoint of superstep 15.
  const committing = toRedis.cutAt(/superstep:\{master\}:jobs/);
  run.release();
  await committing;
  expect(await run.succeeds()).toMatchObject([TAKEOVER]);

  const redis = testClient(cluster.redisUrl);
  const records = await redis.hgetall('superstep:{master}:jobs');
  toRedis.heal();
  await cluster.masters[0].prints(/another master leads/);
  expect(await redis.hgetall('superstep:{master}:jobs')).toEqual(records);
});

test("a deposed master's late clean-up spares its successor's checkpoint", async () => {
  const { cluster, toRedis } = await withProxiedLeader(['--silence-timeout', '3']);
  const [deposed] = cluster.masters;
  const run = new GatedRun(17).start(cluster);
  await toRedis.cutAt(redisCommand('hkeys', 'checkpoint'), 2);
  // Awake, it would give up on the command before the successor has a checkpoint.
  deposed.signal('SIGSTOP');

  const [task] = await run.holds(17, 1);
  toRedis.heal();
  deposed.signal('SIGCONT');
  await deposed.prints(/another master leads/);
  process.kill(task.pid, 'SIGKILL');
  expect(await run.succeeds()).toMatchObject([TAKEOVER, { failedAt: 17, resumedFrom: 15 }]);
});
