import { readdirSync } from 'node:fs';
import { startCluster } from '../support/cluster';
import { startSuperstep, temporaryFolder } from '../support/command';
import { GatedRun } from '../support/gates';
import { survivorsOf } from '../support/processes';
import { until } from '../support/wait';

test('after SIGKILL of a worker, the job resumes from its checkpoint in Redis and writes the same bytes', async () => {
  const cluster = await startCluster({ workers: 3 });
  const fractions = ['--param', 'fractions=true'];
  const clean = await new GatedRun().start(cluster, ...fractions).client.outcome;
  expect(clean.stdout).toMatch(/^id,value\n0,-?0\.\d{9,}\n/);

  const run = new GatedRun(12).start(cluster, ...fractions);
  await run.holds(12, 3);
  cluster.workers[0].signal('SIGKILL');

  expect(await run.succeeds(clean.stdout)).toMatchObject([{ failedAt: 12, resumedFrom: 10 }]);
  await until('its job processes are gone too', () => survivorsOf(cluster.workers[0]).length === 0);
});

test('a local run survives the loss of a job process without Redis, and leaves nothing behind', async () => {
  const run = new GatedRun(7);
  const scratch = temporaryFolder();
  run.client = startSuperstep([...run.args, '--workers', '2'], { env: { TMPDIR: scratch } });
  const [task] = await run.holds(7, 2);
  process.kill(task.pid, 'SIGKILL');

  expect(await run.succeeds()).toMatchObject([{ failedAt: 7, resumedFrom: 5 }]);
  expect(readdirSync(scratch)).toEqual([]);
  await until('no process is left', () => survivorsOf(run.client).length === 0);
});
