// Small inputs with a known right answer, through the command. Where it asks, its advice is followed.
import { tally } from '../algorithms/run';
import { superstep } from '../support/command';
import { dataFile, runCommand } from './data';

const edges = (name: string) => ['--edges', dataFile('awkward', name)];
const sizeOf = (labels: object) => [Object.keys(labels).length, tally(labels).size];

test.each(['undirected.txt', 'both-ways.txt'])('%s has its undirected degrees', async (name) => {
  expect(await runCommand('degrees', [...edges(name), '--undirected'])).toEqual({
    ash: 2,
    elm: 2,
    fir: 3,
    oak: 1,
  });
});

test('a Mutual edge goes both ways', async () => {
  expect(await runCommand('bfs', edges('mutual.csv'), { source: 'c' })).toEqual({ a: 2, b: 1, c: 0 });
});

test('pagerank uses the weights', async () => {
  const { big, small } = await runCommand('pagerank', [...edges('weighted-links.csv'), '--weight', 'weight']);
  expect([big, small]).toEqual([expect.closeTo(0.4594, 3), expect.closeTo(0.0541, 3)]);
});

test('a lone column of kilometres is the weight', async () => {
  expect((await runCommand('sssp', edges('km.csv'), { source: 'a' })).c).toBe(30);
});

test.each([
  ['key-first.csv', [], 5, 2],
  ['printed-edges.txt', [], 5, 2],
  ['header-again.csv', [], 4, 2],
  ['psql.txt', [], 3, 1],
  ['missing-end.csv', ['--skip-bad-rows'], 6, 4],
  ['float-ids.csv', [], 4, 1],
  ['exponent-ids.csv', [], 3, 1],
  ['normal-forms.csv', [], 3, 1],
])('%s with %j has %i vertices in %i components', async (name, options, ...size) => {
  expect(sizeOf(await runCommand('wcc', [...edges(name), ...options]))).toEqual(size);
});

test.each([
  ['time-first.txt', 5, 2],
  ['colon-lists.txt', 7, 2],
  ['empty-end.csv', 4, 2],
  ['export', 4, 2],
])('%s is a question, whose first answer gives %i vertices in %i components', async (name, ...size) => {
  const { status, stderr } = await superstep(['run', 'wcc', ...edges(name)]);
  expect(status).toBe(2);
  const advice = /--skip-bad-rows|(?<=say )--\S+ [^\s,]+( --\S+ [^\s,]+)*/.exec(stderr)![0].split(' ');
  expect(
    sizeOf(await runCommand('wcc', advice[0] === '--edges' ? advice : [...edges(name), ...advice])),
  ).toEqual(size);
});

test.each([
  ['names-with-spaces.txt', [], 2, 'the names may have spaces in them'],
  ['missing-end.csv', [], 0, 'the id "NA" may stand for a missing value'],
  ['empty-end.csv', ['--skip-bad-rows'], 0, '1 row skipped'],
])('%s with %j ends with status %i and says why', async (name, options, status, message) => {
  expect(await superstep(['run', 'wcc', ...edges(name), ...options])).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
});
