import { startSuperstep, temporaryFolder } from '../support/command';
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
