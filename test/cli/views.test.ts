import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { superstep, temporaryFolder } from '../support/command';
import { readSvg } from '../support/svg';

const IDS = ['007', '9223372036854775807', '</script>', '<b>"a" & \'b\'</b>'];
const quoted = (id: string): string => `"${id.replaceAll('"', '""')}"`;
const EDGES = `src,dst\n${IDS.slice(0, 3)
  .map((id, i) => `${quoted(id)},${quoted(IDS[(i + 1) % 3])}\n`)
  .join('')}${quoted(IDS[3])},bell\x07\n`;

const run = (line: string, cwd: string) => superstep(`run ${line} --threads 1 -q`.split(' '), { cwd });

test('a picture has a colour for each group, and shows every id as text', async () => {
  const cwd = temporaryFolder({ 'edges.csv': EDGES });
  expect(await run('wcc --edges edges.csv --out groups.svg', cwd)).toMatchObject({ status: 0, stdout: '' });
  const { labels, colors, texts } = readSvg(join(cwd, 'groups.svg'));
  expect(labels.sort()).toEqual([...IDS, 'bell\\u0007'].sort());
  expect([...new Set(colors)].map((color) => colors.filter((it) => it === color).length).sort()).toEqual([
    2, 3,
  ]);
  expect(texts).toEqual(
    expect.arrayContaining(['Connected components', 'edges.csv: 5 vertices, 4 directed edges']),
  );
});

test('an id that XML cannot hold fails a graph file, and leaves the earlier one', async () => {
  const cwd = temporaryFolder({ 'edges.csv': EDGES, 'old.graphml': 'old' });
  expect(await run('wcc --edges edges.csv --out old.graphml', cwd)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"bell\\u0007" has a control character'),
  });
  expect(readFileSync(join(cwd, 'old.graphml'), 'utf8')).toBe('old');
});

test.each([
  ['walks --out x.svg', 'the result of walks cannot be drawn'],
  ['wcc --out x.html --top 3', '--top does not go with a .html file'],
  ['wcc --out x.png', 'for a picture in .svg or .html'],
])('%s is refused before the input is read', async (line, message) => {
  expect(await run(`${line} --edges missing.txt`, temporaryFolder())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});
