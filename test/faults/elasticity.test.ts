import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onCleanup } from '../support/cleanup';
import { startCluster, type TestCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { GatedRun, MID_OUTPUT } from '../support/gates';
import { survivorsOf, type TestProcess } from '../support/processes';
import { testClient } from '../support/redis';
import { until } from '../support/wait';
import { Proxy } from './proxy';

const NO_CHECKPOINTS = ['--checkpoint-every', '1000000'];

/** Sends SIGTERM, and waits until the master knows. */
async function terminate(cluster: TestCluster, worker: TestProcess, send = () => worker.signal('SIGTERM')) {
  send();
  await cluster.masters[0].prints(/"worker leaving"/);
}

/** A worker with a temporary folder of its own, and the paths of the checkpoint blobs that it has there. */
async function addWorkerWithDisk(cluster: TestCluster, disk = temporaryFolder()) {
  const worker = await cluster.addWorker([], { TMPDIR: disk });
  const copies = () =>
    readdirSync(disk, { recursive: true, encoding: 'utf8' })
      .filter((path) => /checkpoint-\w+\/\d/.test(path))
      .map((path) => join(disk, path));
  return Object.assign(worker, { disk, copies });
}

describe('on SIGTERM a worker', () => {
  test('hands over after the superstep under way, also when its job processes get the signal', async () => {
    const cluster = await startCluster();
    const run = new GatedRun(12, 17).start(cluster, ...NO_CHECKPOINTS);
    await run.holds(12, 2);
    const [leaver, stayer] = cluster.workers;
    const newcomer = await cluster.addWorker();
    await terminate(cluster, leaver, () => leaver.signalAll('SIGTERM'));

    const other = await cluster.run(['run', 'wcc', '--edges', join(run.folder, 'edges.txt')]);
    expect(other).toMatchObject({ status: 0, stderr: expect.stringContaining('on 2 workers') });
    expect(leaver.logged('task started')).toHaveLength(1);

    run.release();
    expect(await leaver.outcome).toMatchObject({ status: 0 });
    expect(survivorsOf(leaver)).toEqual([]);
    const tasks = await run.holds(17, 2);
    expect(new Set(tasks.map(({ parent }) => parent))).toEqual(new Set([stayer.pid, newcomer.pid]));
    run.release();
    expect(await run.succeeds()).toEqual([]);
    expect(run.beginnings()).toEqual([0, 13]);
    expect(run.report().moves).toMatchObject([
      { superstep: 12, reason: expect.stringMatching(/handed over$/) },
    ]);
    expect((await cluster.run(['status', await run.jobId()])).stdout).toMatch(/^move .*at superstep 12$/m);
  });

  test('that is alone, and runs ahead of the master, leaves a checkpoint for the next to come', async () => {
    const cluster = await startCluster({ workers: 1 });
    const run = new GatedRun(12).start(cluster, ...NO_CHECKPOINTS);
    await run.holds(12, 1);
    await terminate(cluster, cluster.workers[0]);
    // Its leeway runs out, or the job would finish within it.
    await sleep(1000);
    run.release();
    expect(await cluster.workers[0].outcome).toMatchObject({ status: 0 });
    await cluster.addWorker();
    expect(await run.succeeds()).toEqual([]);
    expect(run.beginnings()).toEqual([0, 13]);
  });

  test('does not wait for a load', async () => {
    const cluster = await startCluster({ workers: 1 });
    const toRedis = await Proxy.to(cluster.redisUrl);
    const leaver = await cluster.addWorker(['--redis', `redis://${toRedis.address}`]);
    const run = new GatedRun().start(cluster);
    // The first part read is the job's bundle.
    await toRedis.cutAt(/\r\n0#0\r\n/, 2);
    leaver.signal('SIGTERM');
    expect(await leaver.outcome).toMatchObject({ status: 0 });
    expect(await run.succeeds()).toEqual([]);
    expect(run.report().moves).toMatchObject([{ superstep: 0 }]);
  });

  test('hands over between two parts of the output, and writes neither twice', async () => {
    const cluster = await startCluster();
    const run = new GatedRun(MID_OUTPUT).start(cluster, ...NO_CHECKPOINTS);
    await run.holds(MID_OUTPUT, 2);
    await terminate(cluster, cluster.workers[0]);
    run.release();
    expect(await cluster.workers[0].outcome).toMatchObject({ status: 0 });
    expect(await run.succeeds()).toEqual([]);
    expect(run.beginnings()).toEqual([0, MID_OUTPUT]);
  });

  test('waits only so long for a superstep that never ends', async () => {
    const cluster = await startCluster({ workerArgs: ['--hand-over-timeout', '1'] });
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 2);
    cluster.workers[0].signal('SIGTERM');
    expect(await cluster.workers[0].outcome).toMatchObject({ status: 0 });
    expect(await run.succeeds()).toMatchObject([
      { failedAt: 12, resumedFrom: 10, reason: expect.stringMatching(/ left$/) },
    ]);
  });

  test('ends at once on a second signal, and leaves nothing behind', async () => {
    const cluster = await startCluster({ workers: 1, workerArgs: ['--hand-over-timeout', '600'] });
    const leaver = await addWorkerWithDisk(cluster);
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 2);
    await terminate(cluster, leaver);
    // A signal within a second counts as an echo of the first.
    await sleep(1100);
    leaver.signal('SIGTERM');
    expect(await leaver.outcome).toMatchObject({ status: 143 });
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 10 }]);
    expect(readdirSync(leaver.disk)).toEqual([]);
    await until('no process is left', () => survivorsOf(leaver).length === 0);
  });

  test('stops waiting when the master is lost, and the job resumes under the next', async () => {
    const cluster = await startCluster({
      masterArgs: ['--lease', '2'],
      workerArgs: ['--hand-over-timeout', '600'],
    });
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 2);
    await terminate(cluster, cluster.workers[0]);
    await cluster.masters[0].killAll();
    expect(await cluster.workers[0].outcome).toMatchObject({ status: 0 });
    await cluster.addMaster([], cluster.masters[0]);
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 10 }]);
  });
});

test('a worker that joins takes a share of a long job at its next checkpoint', async () => {
  const cluster = await startCluster({ workers: 1 });
  const run = new GatedRun(7, 17).start(cluster);
  await run.holds(7, 1);
  await cluster.addWorker();
  // Makes it a long job.
  await sleep(6000);
  run.release();
  const tasks = await run.holds(17, 2);
  expect(new Set(tasks.map(({ parent }) => parent))).toEqual(new Set(cluster.workers.map(({ pid }) => pid)));
  run.release();
  expect(await run.succeeds()).toEqual([]);
  expect(run.beginnings()).toEqual([0, 11]);
  expect(run.report().moves).toMatchObject([
    { superstep: 10, reason: expect.stringMatching(/took a share$/) },
  ]);
});

describe("a worker's copies of checkpoints", () => {
  test('spare the survivors of a kill from reading their own partitions from the store', async () => {
    const cluster = await startCluster({ workers: 0 });
    const workers = [];
    while (workers.length < 3) workers.push(await addWorkerWithDisk(cluster));
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 3);
    const [first, lost, last] = workers.map((worker) => worker.copies().map((path) => basename(path)));

    const read = new Set<string>();
    const monitor = await testClient(cluster.redisUrl).monitor();
    onCleanup(() => monitor.disconnect());
    monitor.on('monitor', (_time, [command, key, field]) => {
      if (/^hget/i.test(command) && key.includes('checkpoint-')) read.add(field.split('#')[0]);
    });
    await workers[1].killAll();
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 10 }]);

    expect(lost.length).toBeGreaterThan(5);
    expect(lost.filter((name) => !read.has(name))).toEqual([]);
    // Each fetches the other's manifest.
    expect([first, last].map((names) => names.filter((name) => read.has(name)).length)).toEqual([1, 1]);
    await until('the copies have gone with the job', () => workers[0].copies().length === 0);
  });

  test('come to include the partitions that it has taken over', async () => {
    const cluster = await startCluster({ workers: 1 });
    const survivor = await addWorkerWithDisk(cluster);
    const run = new GatedRun(7, 12).start(cluster);
    await run.holds(7, 2);
    await cluster.workers[0].killAll();
    const [task] = await run.holds(12, 1);

    const redis = testClient(cluster.redisUrl);
    const key = `superstep:folder:checkpoint-${await run.jobId()}`;
    const chunks = (await redis.hkeys(key)).filter((field) => field.endsWith('#0'));
    await until('it has a copy of every blob', () => survivor.copies().length === chunks.length);
    await redis.hdel(key, ...chunks);
    process.kill(task.pid, 'SIGKILL');
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 5 }, { resumedFrom: 10 }]);
  });

  test('do not pile up, and are fetched again if they are damaged', async () => {
    const cluster = await startCluster({ workers: 1 });
    const survivor = await addWorkerWithDisk(cluster);
    const run = new GatedRun(7, 17).start(cluster);
    await run.holds(7, 2);
    const count = survivor.copies().length;
    run.release();
    await run.holds(17, 2);
    expect(survivor.copies()).toHaveLength(count);

    for (const path of survivor.copies()) writeFileSync(path, readFileSync(path).fill(7, 20, 22));
    await cluster.workers[0].killAll();
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 15 }]);
  });

  test('are cleared by the next worker on the machine if it was killed, and not while it lives', async () => {
    const cluster = await startCluster({ workers: 0 });
    const victim = await addWorkerWithDisk(cluster);
    await new GatedRun(7).start(cluster).holds(7, 1);
    const [folder] = readdirSync(victim.disk);
    await addWorkerWithDisk(cluster, victim.disk);
    await victim.killAll();
    expect(readdirSync(victim.disk)).toContain(folder);
    await addWorkerWithDisk(cluster, victim.disk);
    expect(readdirSync(victim.disk)).not.toContain(folder);
  });
});
