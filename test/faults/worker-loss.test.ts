import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster, type ClusterOptions } from '../support/cluster';
import { GATED_EDGES, GATED_OUTPUT, GatedRun, MID_OUTPUT } from '../support/gates';
import { survivorsOf } from '../support/processes';
import { until } from '../support/wait';
import { Proxy, redisCommand } from './proxy';

/** Adds a victim whose traffic to Redis the test can stop at a chosen command. */
async function withVictim(options: ClusterOptions = {}) {
  const cluster = await startCluster({ workers: 1, ...options });
  const toRedis = await Proxy.to(cluster.redisUrl);
  const victim = await cluster.addWorker(['--redis', `redis://${toRedis.address}`]);
  return { cluster, toRedis, victim };
}

describe('a worker is killed', () => {
  test('while it reads the input: the job starts again', async () => {
    const { cluster, toRedis, victim } = await withVictim();
    const run = new GatedRun().start(cluster);
    // The first part read is the job's bundle.
    await toRedis.cutAt(/\r\n0#0\r\n/, 2);
    await victim.killAll();
    expect(await run.succeeds()).toMatchObject([{ failedAt: 0, resumedFrom: 0 }]);
  });

  test('before the first checkpoint: the job starts again', async () => {
    const cluster = await startCluster();
    const run = new GatedRun(3).start(cluster);
    await run.holds(3, 2);
    cluster.workers[0].signal('SIGKILL');
    expect(await run.succeeds()).toMatchObject([{ failedAt: 3, resumedFrom: 0 }]);
  });

  test('while it writes a checkpoint: the half-written one is not used (quick)', async () => {
    const { cluster, toRedis, victim } = await withVictim();
    const run = new GatedRun(7).start(cluster);
    await run.holds(7, 2);
    const writing = toRedis.cutAt(redisCommand('hset', 'checkpoint'));
    run.release();
    await writing;
    await victim.killAll();
    expect(await run.succeeds()).toMatchObject([{ failedAt: 11, resumedFrom: 5 }]);
  });

  test('while it recovers from the loss of another', async () => {
    const { cluster, toRedis, victim } = await withVictim({ workers: 2 });
    const run = new GatedRun(12).start(cluster);
    await run.holds(12, 3);
    const restoring = toRedis.cutAt(redisCommand('hget', 'checkpoint'));
    await cluster.workers[0].killAll();
    await restoring;
    await victim.killAll();
    expect(await run.succeeds()).toMatchObject([{ failedAt: 12, resumedFrom: 10 }, { resumedFrom: 10 }]);
  });

  test('while it writes the result to Redis', async () => {
    const { cluster, toRedis, victim } = await withVictim({ workers: 0 });
    const run = new GatedRun().start(cluster);
    await toRedis.cutAt(redisCommand('hset', 'result'));
    await victim.killAll();
    await cluster.addWorker();
    expect(await run.succeeds()).toMatchObject([{ resumedFrom: 15 }]);
  });

  test('between two part files: the folder appears whole, with each row once', async () => {
    const cluster = await startCluster();
    const run = new GatedRun(MID_OUTPUT).start(cluster, '--out', 'data://parts');
    await run.holds(MID_OUTPUT, 2);
    expect(readdirSync(cluster.folder)).not.toContain('parts');
    cluster.workers[0].signal('SIGKILL');

    // A checkpoint followed the first half, so the dead worker's part files of that half are used.
    expect(await run.succeeds('')).toMatchObject([{ resumedFrom: 20 }]);
    expect(readdirSync(cluster.folder)).toEqual(['parts']);
    const parts = readdirSync(join(cluster.folder, 'parts')).filter((name) => name.endsWith('.csv'));
    const rows = parts
      .sort()
      .map((name) => readFileSync(join(cluster.folder, 'parts', name), 'utf8').replace(/.*\n/, ''));
    expect(`id,value\n${rows.join('')}`).toBe(GATED_OUTPUT);
  });

  test('in the middle of a traced scc, which chains many Pregel runs', async () => {
    // Rings of 10, each with an edge to the next, so that every round of scc peels off only one.
    const ids = Array.from({ length: 60 }, (_, id) => id);
    const ringOf = (id: number) => id - (id % 10);
    const edges = ids.map(
      (id) => `${id} ${ringOf(id) + ((id + 1) % 10)}\n${id < 50 ? `${id} ${id + 10}\n` : ''}`,
    );
    const { cluster, toRedis, victim } = await withVictim({ files: { 'rings.txt': edges.join('') } });
    const client = cluster.start([
      ...['run', 'scc', '--edges', 'data://rings.txt', '--trace'],
      ...['--checkpoint-every', '3', '--report', 'report.json'],
    ]);
    const committed = () => cluster.masters[0].logged('checkpoint committed');
    await toRedis.cutAt(() => committed().some(({ run }) => run >= 2));
    await victim.killAll();

    expect((await client.outcome).stdout).toBe(
      `id,value\n${ids.map((id) => `${id},${ringOf(id)}\n`).join('')}`,
    );
    const { run, superstep } = committed().findLast(({ epoch }) => epoch === 0);
    const { recoveries } = JSON.parse(readFileSync(join(cluster.folder, 'report.json'), 'utf8'));
    expect(recoveries).toMatchObject([{ run, resumedFrom: superstep }]);
  });
});

test('two of three workers die at once', async () => {
  const cluster = await startCluster({ workers: 3 });
  const run = new GatedRun(12).start(cluster);
  await run.holds(12, 3);
  for (const worker of cluster.workers.slice(1)) worker.signalAll('SIGKILL');
  const recoveries = await run.succeeds();
  expect(new Set(recoveries.map(({ resumedFrom }) => resumedFrom))).toEqual(new Set([10]));
});

test('all workers die, and the input with them; new ones finish the job from Redis alone', async () => {
  const cluster = await startCluster({ files: { 'edges.txt': GATED_EDGES } });
  const run = new GatedRun(12).reading('data://edges.txt').start(cluster);
  await run.holds(12, 2);
  await Promise.all(cluster.workers.map((worker) => worker.killAll()));
  rmSync(join(cluster.folder, 'edges.txt'));
  await cluster.addWorker();
  const recoveries = await run.succeeds();
  expect(new Set(recoveries.map(({ resumedFrom }) => resumedFrom))).toEqual(new Set([10]));
});

test('a job that must start again fails if its input has changed', async () => {
  const cluster = await startCluster({ files: { 'edges.txt': GATED_EDGES } });
  const run = new GatedRun(3).reading('data://edges.txt').start(cluster);
  await run.holds(3, 2);
  writeFileSync(join(cluster.folder, 'edges.txt'), `${GATED_EDGES}1 2\n`);
  cluster.workers[0].signal('SIGKILL');
  expect(await run.client.outcome).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/input file changed/),
  });
});

test.each([
  ['Ctrl-C', (worker) => worker.signalAll('SIGINT')],
  ['SIGKILL of the daemon alone', (worker) => worker.signal('SIGKILL')],
])('%s leaves no process, not even one that is stuck in its job', async (_, stop) => {
  const cluster = await startCluster({ workers: 1 });
  const [worker] = cluster.workers;
  await new GatedRun(2).start(cluster).holds(2, 1);
  await until('the spare is there too', () => survivorsOf(worker).length === 3);
  stop(worker);
  await until('no process is left', () => survivorsOf(worker).length === 0, 15_000);
});
