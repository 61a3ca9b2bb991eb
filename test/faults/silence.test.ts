import { setTimeout as sleep } from 'node:timers/promises';
import { startCluster } from '../support/cluster';
import { GatedRun } from '../support/gates';
import { isAlive } from '../support/processes';
import { until } from '../support/wait';
import { interceptPeers, Proxy, redisCommand } from './proxy';

const impatient = { masterArgs: ['--worker-timeout', '2'], workerArgs: ['--silence-timeout', '2'] };
const reason = (pattern: RegExp) => expect.stringMatching(pattern);

test('a frozen worker is dropped; when it wakes in mid-job it changes nothing, and serves the next job', async () => {
  const cluster = await startCluster(impatient);
  const [sleeper] = cluster.workers;
  const run = new GatedRun(12, 17).start(cluster);
  const stale = (await run.holds(12, 2)).find(({ parent }) => parent === sleeper.pid)!;
  sleeper.signalAll('SIGSTOP');
  await run.holds(17, 1);

  run.release(12);
  sleeper.signalAll('SIGCONT');
  await until('it has joined again', () => sleeper.logged('joined').length === 2);
  await until('its old task is gone', () => !isAlive(stale.pid));
  run.release();
  expect(await run.succeeds()).toMatchObject([
    { failedAt: 12, resumedFrom: 10, reason: reason(/no heartbeat/) },
  ]);

  const next = new GatedRun().start(cluster);
  expect(await next.succeeds()).toEqual([]);
  expect(next.report().workers).toBe(2);
});

test('a frozen job process is replaced', async () => {
  const cluster = await startCluster(impatient);
  const run = new GatedRun(12).start(cluster);
  const [task] = await run.holds(12, 2);
  process.kill(task.pid, 'SIGSTOP');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10, reason: reason(/frozen/) }]);
});

test('a superstep that outlasts every timeout is not taken for a death', async () => {
  const cluster = await startCluster(impatient);
  const run = new GatedRun(12).start(cluster);
  const [fast] = await run.holds(12, 2);
  // One task computes and the other waits for it, for longer than it takes to call a link cut.
  run.release(12, fast.pid);
  await sleep(8000);
  run.release();
  expect(await run.succeeds()).toEqual([]);
});

test('what a cut-off worker sent arrives late, and harms neither the next epoch nor the finished job', async () => {
  const cluster = await startCluster({ ...impatient, workers: 1 });
  const [toMaster, toRedis] = [await Proxy.to(cluster.address), await Proxy.to(cluster.redisUrl)];
  const outcast = await cluster.addWorker([
    '--master',
    toMaster.address,
    '--redis',
    `redis://${toRedis.address}`,
  ]);
  const run = new GatedRun(7, 17).start(cluster);
  await run.holds(7, 2);
  const writing = toRedis.cutAt(redisCommand('hset', 'checkpoint'));
  run.release();
  await writing;
  toMaster.cut();

  // By now the next epoch has committed its own checkpoint of superstep 10, and of 15.
  const [task] = await run.holds(17, 1);
  await outcast.prints(/lost the master/);
  toMaster.heal();
  toRedis.heal();
  await until('it has joined again', () => outcast.logged('joined').length === 2);
  process.kill(task.pid, 'SIGKILL');
  expect(await run.succeeds()).toMatchObject([
    { failedAt: 11, resumedFrom: 5 },
    { failedAt: 17, resumedFrom: 15 },
  ]);
});

test('a job process whose own connection to the master goes silent is replaced', async () => {
  const cluster = await startCluster({ workers: 1 });
  const toMaster = await Proxy.to(cluster.address);
  await cluster.addWorker(['--master', toMaster.address]);
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 2);
  toMaster.forgetNewest();
  run.release();
  expect(await run.succeeds()).toMatchObject([
    { failedAt: 12, resumedFrom: 10, reason: reason(/lost its connection to the master/) },
  ]);
});

describe('two workers reach the master but not each other', () => {
  async function withPeerProxy(onProxy: (proxy: Proxy) => void) {
    const cluster = await startCluster({ workers: 0 });
    const toMaster = await Proxy.to(cluster.address);
    interceptPeers(toMaster, onProxy);
    await Promise.all([1, 2].map(() => cluster.addWorker(['--master', toMaster.address])));
    return cluster;
  }

  test.each([
    ['goes silent', (link: Proxy) => link.cut(), /cannot reach each other/],
    ['is reset', (link: Proxy) => link.reset(), /the link to .* broke/],
  ])('their link %s in mid-run: one of them finishes the job', async (_, breakLink, why) => {
    const links: Proxy[] = [];
    let broken = false;
    const cluster = await withPeerProxy((link) => (broken ? link.cut() : links.push(link)));
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 2);
    broken = true;
    links.forEach(breakLink);
    run.release();
    expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10, reason: reason(why) }]);
  });

  test('from the start: one of them does the job', async () => {
    const cluster = await withPeerProxy((link) => link.cut());
    expect(await new GatedRun().start(cluster).succeeds()).toMatchObject([{ failedAt: 0, resumedFrom: 0 }]);
  });
});
