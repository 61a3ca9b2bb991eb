import { startCluster, type TestCluster } from '../support/cluster';
import { GatedRun } from '../support/gates';
import { isAlive } from '../support/processes';
import { until } from '../support/wait';

/** A job that does `misdeed` on one vertex, and so on one worker, in superstep 2. */
const jobThat = (misdeed: string) => `
import { defineJob } from 'superstep';
export default defineJob((graph) => graph.mapVertices(() => 0).pregel({
  initialMsg: 0,
  maxIterations: 5,
  vprog(id, value, _, { superstep }) {
    if (id === 1 && superstep === 2) { ${misdeed} }
    return value + 1;
  },
  sendMsg: (edge) => edge.sendToDst(1),
  mergeMsg: Math.max,
}));`;

const MISDEEDS: [string, string, RegExp, string[]?][] = [
  ['throws', `throw new Error('no good');`, /no good[^]*throws\.js:7/],
  ['exits', 'process.exit(7);', /called process\.exit\(7\)/],
  ['exits-with-0', 'process.exit(0);', /called process\.exit\(0\)/],
  ['hoards', 'for (const all = []; ; ) all.push(new Array(1e5).fill(0.5));', /out of memory.* 128 MiB/],
  ['recurses', '(function down() { down(); })();', /call stack/],
  ['loops', 'for (;;);', /timeout of 3 s/, ['--timeout', '3']],
  ['rejects', `Promise.reject(new Error('nobody listens'));`, /nobody listens/],
];

let cluster: TestCluster;
let bystander: GatedRun;

beforeAll(async () => {
  const jobs = MISDEEDS.map(([name, misdeed]) => [`${name}.js`, jobThat(misdeed)]);
  cluster = await startCluster({
    masterArgs: ['--max-retries', '2'],
    workerArgs: ['--memory-budget', '128MiB'],
    files: {
      ...Object.fromEntries(jobs),
      'kills-itself.js': jobThat(`process.kill(process.pid, 'SIGKILL');`),
      'edges.txt': '1 2\n2 3\n3 1\n',
    },
  });
  bystander = new GatedRun(12).start(cluster);
  await bystander.holds(12, 2);
});

const lastJob = async () => JSON.parse((await cluster.run(['jobs', '--json'])).stdout)[0];

test.each(MISDEEDS.map(([name, , cause, args = []]) => [name, cause, args]))(
  'a job that %s fails at the first try, with the cause named',
  async (name, cause, args) => {
    const outcome = await cluster.run(['run', `${name}.js`, '--edges', 'edges.txt', ...args]);
    expect(outcome).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(cause) });
    expect(await lastJob()).toMatchObject({ state: 'failed', recoveries: [] });
  },
);

test('a job whose process is killed every time is not retried without end', async () => {
  const outcome = await cluster.run(['run', 'kills-itself.js', '--edges', 'edges.txt']);
  expect(outcome).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/gave up after 3 .*SIGKILL/),
  });
});

test.each([
  ['superstep cancel', async (run: GatedRun) => cluster.run(['cancel', await run.jobId()])],
  ['Ctrl-C on its client', (run: GatedRun) => run.client.signalAll('SIGINT')],
])('%s ends a job that is stuck, and its processes', async (_, cancel) => {
  const run = new GatedRun(2).start(cluster);
  const tasks = await run.holds(2, 2);
  await cancel(run);
  expect((await run.client.outcome).stdout).toBe('');
  expect(await lastJob()).toMatchObject({ state: 'cancelled' });
  await until('its processes are gone', () => !tasks.some(({ pid }) => isAlive(pid)));
});

test('a job that ran beside them on the same workers is unharmed, and so is the next', async () => {
  bystander.release();
  expect(await bystander.succeeds()).toEqual([]);
  expect(await new GatedRun().start(cluster).succeeds()).toEqual([]);
  expect(cluster.workers.map((worker) => worker.logged('joined').length)).toEqual([1, 1]);
});
