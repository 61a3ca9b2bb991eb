import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { startCluster } from '../support/cluster';
import { REPOSITORY, superstep, temporaryFolder } from '../support/command';
import { readSvg } from '../support/svg';
import { shows, startBrowser, visit } from './browser';

const RAIL =
  '--edges examples/rail/links.csv --vertices examples/rail/cities.csv --undirected --weight minutes';
const ODD = [
  '</script><script>alert(1)</script>',
  '<img src=x onerror=alert(1)>',
  '007',
  '9223372036854775807',
];

async function draw(line: string, ending: string, cwd = REPOSITORY): Promise<string> {
  const path = join(temporaryFolder(), `picture.${ending}`);
  expect(await superstep(['run', ...line.split(' '), '--out', path], { cwd })).toMatchObject({ status: 0 });
  return path;
}

async function hoverOverMatch(page: Page): Promise<void> {
  const { x, y, width, height } = await page.locator('#focus circle').boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
}

const lines = (count: number, line: (i: number) => string): string =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

describe('an HTML picture', () => {
  let browser: Browser;
  beforeAll(async () => void (browser = await startBrowser()));
  const open = async (line: string, cwd?: string) =>
    visit(browser, pathToFileURL(await draw(line, 'html', cwd)).href);
  const labelBoxes = (page: Page) =>
    page
      .locator('#scene .labels text')
      .evaluateAll((texts) => texts.map((text) => text.getBoundingClientRect().toJSON()));

  test('has labels that stay apart, and can be zoomed, searched and hovered over', async () => {
    const page = await open(`path ${RAIL} --param source=London --param target=Lyon`);
    const boxes = await labelBoxes(page);
    expect(boxes.length).toBeGreaterThan(50);
    const touch = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    expect(boxes.filter((a) => boxes.some((b) => touch(a, b)))).toEqual([]);

    const dots = page.locator('#scene .dots circle');
    await page.mouse.move(500, 400);
    await page.mouse.wheel(0, -1000);
    await dots.nth(40).waitFor({ state: 'detached' });
    await page.getByRole('button', { name: 'Show all' }).click();
    await dots.nth(55).waitFor();

    await page.getByRole('searchbox').fill('pari');
    expect(await page.locator('#focus .labels text').allTextContents()).toEqual(['Paris']);
    await page.getByRole('searchbox').press('Enter');
    await dots.nth(55).waitFor({ state: 'detached' });
    await hoverOverMatch(page);
    // 80 minutes to Lille, and 65 from there.
    expect(await page.getByRole('tooltip').locator('div').allTextContents()).toEqual([
      ...['Paris', 'distance: 145', 'step 2 of the route', '6 edges'],
    ]);
    await page.getByRole('searchbox').fill('Oslo');
    await shows(page, 'Not in this picture.');
  });

  test('shows ids as they are written, and runs none', async () => {
    const cwd = temporaryFolder({ 'edges.csv': `src,dst\n${ODD.map((id) => `"${id}",hub\n`).join('')}` });
    const page = await open('pagerank --edges edges.csv', cwd);
    for (const id of ODD) {
      await page.getByRole('searchbox').fill(id);
      await hoverOverMatch(page);
      expect(await page.getByRole('tooltip').locator('div').first().textContent()).toBe(id);
    }
    expect(await page.locator('img, script').count()).toBe(2);
  });
});

describe('a large graph', () => {
  // Four rings of 500, in which each vertex leads to the next two. One vertex more is led to by the first ring.
  const edges =
    lines(4000, (i) => `${i >> 1} ${(i >> 1) - ((i >> 1) % 500) + (((i >> 1) + 1 + (i % 2)) % 500)}`) +
    lines(500, (i) => `${i} 9999`);
  const drawn = async (line: string) =>
    readSvg(await draw(`${line} --edges edges.txt`, 'svg', temporaryFolder({ 'edges.txt': edges })));

  test('is drawn as its groups', async () => {
    const { colors, texts } = await drawn('wcc');
    expect(colors).toHaveLength(4);
    expect(texts).toEqual(
      expect.arrayContaining(['501', '500', expect.stringContaining('each of its 4 groups')]),
    );
  });

  test.each([
    ['pagerank', 'the 150 vertices with the highest rank', '9999'],
    ['bfs --param source=700', 'the 400 vertices with the lowest hops', '700'],
    ['path --param source=700 --param target=704', 'the route and 6 neighbors', '702'],
    ['spanning-forest', 'around those with the most pairs', undefined],
  ])('is drawn in part for %s, and the picture says so', async (line, description, label) => {
    const { colors, texts, labels } = await drawn(line);
    expect(texts.join(' ')).toContain(description);
    expect(colors.length).toBeLessThanOrEqual(400);
    if (label) expect(labels).toContain(label);
  });
});

describe("a job file's result", () => {
  const folderWith = (result: string) =>
    temporaryFolder({ 'edges.txt': '1 2\n2 3\n4 5\n', 'job.ts': `export default (graph) => ${result};` });

  test.each([
    ['graph.mapVertices((id) => (id < 4 ? 1 : 4))', '2 groups in all.'],
    ['graph.vertices.mapValues((id, _) => id > 2)', '2 groups in all.'],
    ['graph.degrees', 'Highest'],
    ['graph.mapVertices((id) => (id < 4 ? id - 1 : Infinity))', 'not reached'],
    ['graph.parallelize([{ id: 1, note: "a", score: 0 }, { id: 2, note: "b", score: 5 }])', 'Highest'],
    ['graph.edges.filter(({ srcId }) => srcId < 3).map(({ dstId }) => dstId)', '2 lines of the result.'],
  ])('is judged by its values: %s', async (result, legend) => {
    expect(readSvg(await draw('job.ts --edges edges.txt', 'svg', folderWith(result))).texts).toContain(
      legend,
    );
  });

  test.each([
    ['graph.numEdges()', 'returned a plain value'],
    ['graph.collectNeighborIds("out")', 'cannot be drawn'],
    ['graph.parallelize([[77, 1]])', '77, which is not in the input'],
  ])('is refused with the reason: %s', async (result, reason) => {
    const outcome = await superstep('run job.ts --edges edges.txt --out x.svg'.split(' '), {
      cwd: folderWith(result),
    });
    expect(outcome).toMatchObject({ status: 1, stderr: expect.stringContaining(reason) });
  });
});

test("a cluster's picture of a named graph is that of a local run", async () => {
  const cluster = await startCluster({ workers: 2 });
  const path = join(temporaryFolder(), 'picture.svg');
  const input = '--edges examples/rail/links.csv --undirected';
  for (const line of [`load links.csv ${input}`, `run k-core --graph links.csv --workers 2 --out ${path}`])
    expect(await cluster.run(line.split(' '), { cwd: REPOSITORY })).toMatchObject({ status: 0 });
  expect(readFileSync(path, 'utf8')).toBe(
    readFileSync(await draw(`k-core ${input} --threads 1`, 'svg'), 'utf8'),
  );
});
