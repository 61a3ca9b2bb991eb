import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startCluster } from '../support/cluster';
import { REPOSITORY } from '../support/command';
import { until } from '../support/wait';
import { card, pixelsIn, rowsOf, shows, startBrowser, tabTo, visit } from './browser';

/** Counts along a path, and stands still in supersteps 12 and 23 until a file of that name exists. */
const GATED_JOB = `
import { existsSync } from 'node:fs';
import { defineJob } from 'superstep';

export default defineJob((graph, params) =>
  graph.mapVertices((id) => (id === 0 ? 0 : Infinity)).pregel({
    initialMsg: Infinity,
    activeDirection: 'out',
    aggregators: { furthest: { initial: 0, merge: Math.max } },
    vprog(id, hops, offer, context) {
      while ([12, 23].includes(context.superstep) && !existsSync(params.gates + '/' + context.superstep)) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      }
      context.aggregate('furthest', context.superstep);
      return Math.min(hops, offer);
    },
    sendMsg(edge) {
      if (edge.srcAttr + 1 < edge.dstAttr) edge.sendToDst(edge.srcAttr + 1);
    },
    mergeMsg: Math.min,
  }),
);`;

const path = (edges) => Array.from({ length: edges }, (_, i) => `${i},${i + 1}\n`).join('');

jest.setTimeout(180_000);

let browser;
beforeAll(async () => {
  browser = await startBrowser();
});

test('a job is watched live, and a killed worker shows as a recovery', async () => {
  const cluster = await startCluster({ files: { 'gated.ts': GATED_JOB, 'path.csv': path(30) } });
  const openGate = (superstep) => writeFileSync(join(cluster.folder, `${superstep}`), '');
  const page = await visit(browser, `http://${cluster.masters[0].httpAddress}/`);

  for (const token of ['wrong', cluster.token]) {
    await page.getByLabel('Token').fill(token);
    await page.keyboard.press('Enter');
    await shows(page, token === 'wrong' ? 'The master refused that token.' : 'Cluster');
  }
  expect(await rowsOf(page, 'Workers')).toHaveLength(2);

  const options = ['--edges', 'path.csv', '--param', `gates=${cluster.folder}`, '--checkpoint-every', '10'];
  const run = cluster.start(['run', 'gated.ts', ...options]);
  await card(page, 'Jobs').getByRole('link').click();
  await shows(page, 'Supersteps 0 to 11');
  openGate(12);
  await shows(page, 'Supersteps 0 to 22');
  await shows(page, 'Checkpoint at superstep 20');
  expect(await rowsOf(page, 'Aggregators')).toEqual([['furthest', '22']]);
  expect(await rowsOf(page, 'Where the time goes')).toHaveLength(2);
  expect(await pixelsIn(page, 'Active messages', '--good')).toBeGreaterThan(0);
  expect(await pixelsIn(page, 'Active messages', '--bad')).toBe(0);

  await cluster.workers[0].killAll();
  await shows(page, 'Recovery: failed at superstep 23, resumed from 20');
  expect(await pixelsIn(page, 'Active messages', '--bad')).toBeGreaterThan(0);
  openGate(23);
  await shows(page, 'succeeded');
  await shows(page, 'Supersteps 0 to 30');
  await card(page, 'Top results').getByRole('table').waitFor();
  expect((await rowsOf(page, 'Top results'))[0]).toEqual(['30', '30']);
  expect((await run.outcome).status).toBe(0);

  const [master] = cluster.masters;
  const metrics = await (await fetch(`http://${master.httpAddress}/metrics`)).text();
  expect(metrics).toContain('\nsuperstep_recoveries_total 1\n');
  expect(metrics).toContain('\nsuperstep_jobs_ended_total{state="succeeded"} 1\n');
  expect(master.stderr).not.toContain(cluster.token);
});

test('10,000 supersteps can be explored by keyboard and pointer, and the page outlasts a master', async () => {
  const cluster = await startCluster({ workers: 1, files: { 'path.csv': path(9999) } });
  const [master] = cluster.masters;
  const job = join(REPOSITORY, 'examples', 'shortest-paths', 'job.ts');
  await cluster.run(['run', job, '--edges', 'path.csv', '--param', 'source=0']);
  const page = await visit(browser, `http://${master.httpAddress}/#token=${cluster.token}`);
  await card(page, 'Jobs').getByRole('link').click();
  await shows(page, 'Supersteps 0 to 9999');
  // Nothing is drawn as an element for each superstep.
  expect(await page.locator('*').count()).toBeLessThan(1000);

  await tabTo(page, page.getByRole('slider'));
  for (const key of ['Home', 'ArrowRight']) await page.keyboard.press(key);
  await shows(page, 'Superstep 1');
  await shows(card(page, 'Active messages'), 'at 1');
  await tabTo(page, page.getByRole('button', { name: 'Zoom in' }));
  await page.keyboard.press('Enter');
  expect(await page.getByRole('slider').getAttribute('max')).toBe('2500');
  await page.getByRole('button', { name: 'Show all' }).click();

  const plot = await card(page, 'Active messages').locator('.u-over').boundingBox();
  await page.mouse.move(plot.x + plot.width * 0.52, plot.y + 50);
  await shows(page, /^Superstep 5\d\d\d$/);
  await page.mouse.down();
  await page.mouse.move(plot.x + plot.width * 0.75, plot.y + 50, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(0, 0);
  await shows(page, /^Supersteps 5\d\d\d to 7\d\d\d$/);

  await page.emulateMedia({ colorScheme: 'dark' });
  await until('the charts take the dark colours', () => pixelsIn(page, 'Superstep time', '--series-0'));

  await page.getByRole('link', { name: 'Superstep' }).click();
  await shows(page, 'Cluster');
  await master.killAll();
  await shows(page, 'Trying again: cannot reach the master');
  await cluster.addMaster([], master);
  await page.getByText('Trying again').waitFor({ state: 'hidden' });
  await card(page, 'Jobs').getByRole('link').click();
  await shows(page, 'Supersteps 0 to 9999');
});

test('a block program charts the work that is left', async () => {
  const cluster = await startCluster({ workers: 1, files: { 'path.csv': path(3) } });
  await cluster.run(['run', 'cdlp', '--edges', 'path.csv', '--param', 'iterations=2']);
  const page = await visit(browser, `http://${cluster.masters[0].httpAddress}/#token=${cluster.token}`);
  await card(page, 'Jobs').getByRole('link').click();
  await shows(page, 'Supersteps 0 to 2');
  expect(await pixelsIn(page, 'Work left', '--series-0')).toBeGreaterThan(0);
});
