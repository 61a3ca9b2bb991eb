import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster, type TestCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { GATED_EDGES, GATED_JOB, GATED_OUTPUT, GatedRun } from '../support/gates';
import { testClient } from '../support/redis';
import { until } from '../support/wait';

const SAVING_JOB = `
import { gatesIn } from ${JSON.stringify(join(__dirname, '../support/gate'))};
export default (graph, { gates }) => {
  const passGate = gatesIn(gates);
  return graph.mapVertices(() => 0).pregel({
    initialMsg: 0, defaultMsg: 0, maxIterations: 3, sendMsg() {}, mergeMsg: (a) => a,
    vprog: (_id, value, _message, { superstep }) => (passGate(superstep), value + 1),
  });
};`;

async function clusterWithGraph(workers: number, env = {}): Promise<TestCluster> {
  const files = { 'edges.txt': GATED_EDGES, 'other.txt': '1 2\n', 'save.ts': SAVING_JOB };
  const cluster = await startCluster({ workers, files, env });
  expect(await cluster.run(['load', 'ring', '--edges', 'edges.txt'])).toMatchObject({ status: 0 });
  return cluster;
}

const snapshotsIn = (cluster: TestCluster) => testClient(cluster.redisUrl).keys('superstep:folder:graph-*');

test('a job whose graph is replaced opens the old one again when it loses a worker, and then that goes', async () => {
  const cluster = await clusterWithGraph(2);
  const run = new GatedRun(2);
  const options = ['--param', `gates=${run.folder}`, '--checkpoint-every', '50'];
  run.client = cluster.start(['run', GATED_JOB, '--graph', 'ring', ...options]);
  await run.holds(2, 2);
  await cluster.addWorker();
  const replacing = await cluster.run([
    'load',
    'ring',
    '--edges',
    'other.txt',
    '--replace',
    '--workers',
    '1',
  ]);
  expect(replacing).toMatchObject({ status: 0 });
  expect(await snapshotsIn(cluster)).toHaveLength(2);
  await cluster.workers[0].killAll();
  expect(await run.client.outcome).toMatchObject({ status: 0, stdout: GATED_OUTPUT });
  await until('one snapshot is left', async () => (await snapshotsIn(cluster)).length === 1);
});

test('a graph appears whole when its job has outlived a worker and the master, and not before (quick)', async () => {
  const cluster = await clusterWithGraph(2);
  const run = new GatedRun(2);
  const options = ['--param', `gates=${run.folder}`, '--checkpoint-every', '1', '--save-as', 'counted'];
  run.client = cluster.start(['run', 'save.ts', '--graph', 'ring', ...options]);
  await run.holds(2, 2);
  expect((await cluster.run(['graphs'])).stdout).not.toContain('counted');
  await Promise.all([cluster.workers[0].killAll(), cluster.masters[0].killAll()]);
  await cluster.addMaster([], cluster.masters[0]);
  expect(await run.client.outcome).toMatchObject({
    status: 0,
    stdout: 'name,vertices,edges\ncounted,300,1200\n',
  });
  writeFileSync(
    join(cluster.folder, 'sum.ts'),
    'export default (graph) => graph.vertices.reduce((a, b) => a + b);',
  );
  expect((await cluster.run(['run', 'sum.ts', '--graph', 'counted'])).stdout).toBe('value\n1200\n');
});

test('a worker reads its own copy, and fetches a block again if that is damaged', async () => {
  const disk = temporaryFolder();
  const cluster = await clusterWithGraph(1, { TMPDIR: disk });
  const runJob = async () => (await cluster.run(['run', GATED_JOB, '--graph', 'ring'])).stdout;
  expect(await runJob()).toBe(GATED_OUTPUT);
  const copies = readdirSync(disk, { recursive: true, encoding: 'utf8' }).filter((path) =>
    /graph-\w+\/0-0-0/.test(path),
  );
  expect(copies.length).toBeGreaterThan(4);

  const damaged = join(disk, copies[2]);
  writeFileSync(damaged, readFileSync(damaged).fill(7, 20, 22));
  expect(await runJob()).toBe(GATED_OUTPUT);
  await testClient(cluster.redisUrl).del(await snapshotsIn(cluster));
  expect(await runJob()).toBe(GATED_OUTPUT);
});
