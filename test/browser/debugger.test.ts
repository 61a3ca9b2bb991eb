import { REPOSITORY, startSuperstep, temporaryFolder } from '../support/command';
import { card, rowsOf, shows, startBrowser, tabTo, visit } from './browser';

const MARKUP = '<img src=x onerror=alert(1)>';

/** Worked out from GraphX's rules, for source 5. `values` are those of vertices 1 to 6. */
const SHORTEST_PATHS = [
  {
    vprog: '1 2 3 4 5 6',
    sendMsg: '2→1 2→4 2→5 3→2 3→6 4→1 5→3 5→6',
    messages: ['8 to 3', '3 to 6'],
    values: '∞ ∞ ∞ ∞ 0 ∞',
  },
  { vprog: '3 6', sendMsg: '3→2 3→6', messages: ['12 to 2'], values: '∞ ∞ 8 ∞ 0 3' },
  { vprog: '2', sendMsg: '2→1 2→4 2→5', messages: ['19 to 1', '14 to 4'], values: '∞ 12 8 ∞ 0 3' },
  { vprog: '1 4', sendMsg: '4→1', messages: ['15 to 1'], values: '19 12 8 14 0 3' },
  { vprog: '1', sendMsg: '', messages: [], values: '15 12 8 14 0 3' },
];

const THROWING_JOB = `
import { defineJob } from 'superstep';

export default defineJob((graph) =>
  graph.mapVertices((id) => id).pregel({
    initialMsg: '',
    vprog(id, value, message, { superstep }) {
      if (superstep === 0) return value;
      console.log(id);
      throw new Error(id);
    },
    sendMsg: (edge) => edge.sendToDst(edge.srcAttr),
    mergeMsg: (a) => a,
  }),
);`;

let browser;
beforeAll(async () => {
  browser = await startBrowser();
});

/** Starts a local run with the page, and follows the link that it prints. */
async function runWithPage(args, cwd?) {
  const command = startSuperstep(['run', ...args, '--workers', '2', '--ui'], cwd && { cwd });
  const [, link] = await command.prints(/status page: (\S+)\n/);
  return { command, link, page: await visit(browser, link) };
}

async function expectSuperstep(page, number) {
  const { vprog, sendMsg, messages, values } = SHORTEST_PATHS[number];
  await shows(page, `Superstep ${number}`);
  const [vprogs, sendings] = [await rowsOf(page, 'vprog'), await rowsOf(page, 'sendMsg')];
  expect(vprogs.map(([vertex]) => vertex).join(' ')).toBe(vprog);
  expect(sendings.map(([edge]) => edge).join(' ')).toBe(sendMsg);
  expect(sendings.map((row) => row[2]).filter((sent) => sent !== 'nothing')).toEqual(messages);

  const drawn = (selector) => card(page, 'Graph').locator(selector).allTextContents();
  expect((await drawn('.vertex.active .id')).join(' ')).toBe(vprog);
  expect((await drawn('.vertex .value')).join(' ')).toBe(values);
  expect(await drawn('.message title')).toEqual(messages);
  expect([(await drawn('.edge')).length, (await drawn('.edge:not(.idle)')).length]).toEqual([
    8,
    sendings.length,
  ]);
}

test('the keyboard steps forward and back through shortest paths', async () => {
  const example = 'examples/shortest-paths';
  const args = [`${example}/job.ts`, '--edges', `${example}/edges.txt`, '--param', 'source=5', '--trace'];
  const { command, link, page } = await runWithPage(args);
  await shows(page, 'succeeded');
  expect(link).toContain('token=');
  expect(page.url()).not.toContain('token');

  await card(page, 'Top results').getByRole('table').waitFor();
  expect((await rowsOf(page, 'Top results')).join(' ')).toBe('1,15 4,14 2,12 3,8 6,3 5,0');

  await tabTo(page, page.getByRole('link', { name: 'Debugger' }));
  await page.keyboard.press('Enter');
  await expectSuperstep(page, 0);
  for (const [key, number] of [
    ...[1, 2, 3, 4, 4].map((each) => ['ArrowRight', each]),
    ...[3, 2].map((each) => ['ArrowLeft', each]),
  ]) {
    await page.keyboard.press(key);
    await expectSuperstep(page, number);
  }

  await page.getByLabel('Follow').selectOption('4');
  expect(await rowsOf(page, 'sendMsg')).toEqual([['2→4', '2', '14 to 4']]);

  command.signal('SIGINT');
  expect((await command.outcome).status).toBe(0);
});

test('markup in a name, an id, a value, an error and console output is shown as text', async () => {
  const folder = temporaryFolder({ 'job.ts': THROWING_JOB, 'edges.csv': `src,dst\n<b>bold</b>,${MARKUP}\n` });
  const { page } = await runWithPage(['job.ts', '--edges', 'edges.csv', '--name', MARKUP, '--trace'], folder);
  const expectNoMarkup = async () =>
    expect(await page.locator('main img, b:text-is("bold")').count()).toBe(0);

  await shows(page, 'failed');
  expect(await page.getByRole('heading', { level: 1 }).textContent()).toBe(MARKUP);
  expect(await page.getByRole('alert').locator('p').textContent()).toContain(MARKUP);
  expect(await page.getByRole('alert').locator('pre').textContent()).toMatch(/job\.ts:10\b/);
  await shows(card(page, 'Notes and console output'), MARKUP);
  await expectNoMarkup();

  await page.getByRole('link', { name: 'Debugger' }).click();
  await shows(page, 'Superstep 0');
  expect(await rowsOf(page, 'vprog')).toContainEqual([MARKUP, `"${MARKUP}"`, '""', `"${MARKUP}"`]);
  await page.getByRole('button', { name: 'Next' }).click();
  await shows(page, 'The job stopped during this superstep.');
  expect(await rowsOf(page, 'vprog')).toEqual([[MARKUP, `"${MARKUP}"`, '"<b>bold</b>"', 'threw']]);
  await expectNoMarkup();

  await page.getByRole('link', { name: 'Superstep' }).click();
  await shows(card(page, 'Jobs'), MARKUP);
  await expectNoMarkup();
});

const RECORD_JOB = `
export default (graph, { source }) =>
  graph.mapVertices(() => ({ distance: Infinity, via: 'none', seen: new Map() })).pregel({
    initialMsg: { distance: Infinity, via: 'none' },
    vprog: (id, value, offer) =>
      String(id) === source ? { ...value, distance: 0 }
      : offer.distance < value.distance ? { ...offer, seen: new Map([[offer.via, offer.distance]]) }
      : value,
    sendMsg(edge) {
      const distance = edge.srcAttr.distance + edge.attr;
      if (distance < edge.dstAttr.distance) edge.sendToDst({ distance, via: 'v,' + edge.srcId });
    },
    mergeMsg: (a, b) => (a.distance < b.distance ? a : b),
  });`;

test('a job shows its parameters and its plan, its records member by member, and can be found in the list', async () => {
  const cwd = temporaryFolder({ 'records.js': RECORD_JOB });
  const edges = `${REPOSITORY}/examples/shortest-paths/edges.txt`;
  const { page } = await runWithPage(['records.js', '--edges', edges, '--param', 'source=5', '--trace'], cwd);
  await shows(page, 'succeeded');
  await shows(card(page, 'Parameters'), 'source');
  expect(await rowsOf(page, 'Parameters')).toEqual([
    ['job file', expect.stringContaining('records.js')],
    ['source', '5'],
    ['--edges', edges],
    ['--workers', '2'],
    ['--trace', 'true'],
  ]);
  expect(await rowsOf(page, 'Plan')).toEqual([
    ['0', '5', expect.any(String), 'Slow: JavaScript', expect.stringContaining('traced')],
  ]);

  await page.getByRole('link', { name: 'Debugger' }).click();
  await shows(page, 'Superstep 0');
  await page.keyboard.press('ArrowRight');
  await shows(page, 'Superstep 1');
  const lines = card(page, 'Graph').locator('.vertex[data-key="3"] .value tspan');
  expect(await lines.allTextContents()).toEqual(['distance: 8', 'via: "v,5"', 'seen: {"v,5": 8}']);
  const changed = card(page, 'vprog').locator('tbody tr').first().locator('b');
  expect(await changed.allTextContents()).toEqual(['distance: 8', 'via: "v,5"', 'seen: {"v,5": 8}']);

  await page.evaluate(() => (location.hash = ''));
  await shows(page, 'Cluster');
  const listed = async () => (await rowsOf(page, 'Jobs')).length;
  await page.getByLabel('Filter jobs by name or id').fill('RECORDS');
  expect(await listed()).toBe(1);
  await page.getByLabel('Filter jobs by state').selectOption('failed');
  expect(await listed()).toBe(0);
  await page.getByLabel('Filter jobs by state').selectOption('succeeded');
  expect(await listed()).toBe(1);
  await page.getByLabel('Filter jobs by name or id').fill('other');
  expect(await listed()).toBe(0);
});
