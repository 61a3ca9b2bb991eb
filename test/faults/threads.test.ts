import { startCluster, type TestCluster } from '../support/cluster';
import { GatedRun } from '../support/gates';
import { isAlive, survivorsOf } from '../support/processes';
import { until } from '../support/wait';

/**
 * A job that does `misdeed` in superstep 7 on its process's second thread, while the others wait for that one. By the
 * time of the scan, every thread has noted the superstep before.
 */
const jobThat = (misdeed: string) => `
import { threadId } from 'node:worker_threads';
export default (graph) => graph.mapVertices(() => 0).pregel({
  initialMsg: 0,
  maxIterations: 20,
  sendMsg(edge) {
    if (threadId === 2 && edge.srcAttr === 7) { ${misdeed} }
    edge.sendToDst(1);
  },
  vprog: (id, value, _, { superstep }) => superstep,
  mergeMsg: Math.max,
});`;

const MISDEEDS: [string, string, RegExp, string[]?][] = [
  ['throws', `throw new Error('no good');`, /throws\.js:7.* in superstep 7: no good/],
  ['exits', 'process.exit(7);', /called process\.exit\(7\)/],
  ['exits-with-0', 'process.exit(0);', /called process\.exit\(0\)/],
  ['hoards', 'for (const all = []; ; ) all.push(new Array(1e5).fill(0.5));', /out of memory.* 130 MiB/],
  ['loops', 'for (;;);', /timeout of 6 s/, ['--timeout', '6']],
  ['rejects', `Promise.reject(new Error('nobody listens'));`, /nobody listens/],
];
const RING = Array.from({ length: 40 }, (_, id) => `${id} ${(id + 1) % 40}\n`).join('');

const lastJob = async (cluster: TestCluster) => JSON.parse((await cluster.run(['jobs', '--json'])).stdout)[0];

describe('a thread other than the first', () => {
  let cluster: TestCluster;
  let bystander: GatedRun;

  beforeAll(async () => {
    const jobs = MISDEEDS.map(([name, misdeed]) => [`${name}.js`, jobThat(misdeed)]);
    cluster = await startCluster({
      workers: 1,
      workerArgs: ['--threads', '3', '--memory-budget', '390MiB'],
      files: { ...Object.fromEntries(jobs), 'ring.txt': RING },
    });
    bystander = new GatedRun(12).start(cluster);
    await bystander.holds(12, 3);
  });

  test.each(MISDEEDS.map(([name, , cause, args = []]) => [name, cause, args]))(
    'that %s fails its job at the first try, with the cause named',
    async (name, cause, args) => {
      const outcome = await cluster.run(['run', `${name}.js`, '--edges', 'ring.txt', ...args]);
      expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(cause) });
      // Nobody hears of a rejection before the thread next waits for the master.
      const reached = name === 'rejects' ? {} : { supersteps: 7 };
      expect(await lastJob(cluster)).toMatchObject({
        state: 'failed',
        threads: 3,
        recoveries: [],
        ...reached,
      });
    },
  );

  test('that is stuck ends with its process when the job is cancelled', async () => {
    const run = new GatedRun(2).start(cluster);
    const [{ pid }] = await run.holds(2, 3);
    run.release(2, pid, 1);
    await cluster.run(['cancel', await run.jobId()]);
    expect(await run.client.outcome).toMatchObject({
      stdout: '',
      stderr: expect.stringMatching(/cancelled/),
    });
    await until('its process is gone', () => !isAlive(pid));
  });

  test('harms no job beside it on the same worker', async () => {
    bystander.release();
    expect(await bystander.succeeds()).toEqual([]);
    expect(cluster.workers[0].logged('joined')).toHaveLength(1);
  });
});

test('the job process of a lone worker with threads is killed, and its job resumes (quick)', async () => {
  const cluster = await startCluster({ workers: 1, workerArgs: ['--threads', '2'] });
  const run = new GatedRun(13).start(cluster);
  const [{ pid }] = await run.holds(13, 2);
  process.kill(pid, 'SIGKILL');
  expect(await run.succeeds()).toMatchObject([{ failedAt: 13, resumedFrom: 10 }]);
});

test('a checkpoint of three threads and one goes on with one, and then with two', async () => {
  const cluster = await startCluster({ workers: 1 });
  const wide = await cluster.addWorker(['--threads', '3']);
  const run = new GatedRun(7, 17).start(cluster);
  await run.holds(7, 4);
  await wide.killAll();
  await run.holds(17, 1);
  await cluster.addWorker(['--threads', '2']);
  await cluster.workers[0].killAll();
  expect(await run.succeeds()).toMatchObject([{ resumedFrom: 5 }, { resumedFrom: 15 }]);
  expect(run.report()).toMatchObject({ workers: 1, threads: 2, partitions: 4 });
});

test('a daemon that is killed leaves no process, though all its threads are stuck', async () => {
  const cluster = await startCluster({ workers: 1, workerArgs: ['--threads', '2'] });
  const [worker] = cluster.workers;
  await new GatedRun(2).start(cluster).holds(2, 2);
  worker.signal('SIGKILL');
  await until('no process is left', () => survivorsOf(worker).length === 0, 15_000);
});
