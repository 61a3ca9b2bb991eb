// The figures are those published with the graphs: by SNAP, by SuiteSparse, and in Sedgewick and Wayne's Algorithms.
import { readFileSync } from 'node:fs';
import * as reference from '../algorithms/reference';
import { expectClose, tally } from '../algorithms/run';
import { dataFile, runCommand } from './data';

const edges = (name: string) => ['--edges', dataFile('real', name)];

test('PageRank on wiki-Vote agrees with a plain loop', async () => {
  const lines = readFileSync(dataFile('real', 'wiki-Vote.txt'), 'utf8').trim().split('\n');
  const pairs = lines.filter((line) => !line.startsWith('#')).map((line) => line.split('\t').map(Number));
  const expected = reference.pagerank({ vertices: [...new Set(pairs.flat())], edges: pairs }, 20);
  expectClose(await runCommand('pagerank', edges('wiki-Vote.txt'), { iterations: 20 }), expected);
});

test('wiki-Vote has 24 weak components, the largest of 7,066 vertices', async () => {
  const sizes = [...tally(await runCommand('wcc', edges('wiki-Vote.txt'))).values()];
  expect([sizes.length, Math.max(...sizes)]).toEqual([24, 7066]);
});

test("wiki-Vote's largest strong component has 1,300 vertices", async () => {
  expect(Math.max(...tally(await runCommand('scc', edges('wiki-Vote.txt'))).values())).toBe(1300);
});

test.each([
  ['wiki-Vote.txt', 608_389],
  ['facebook_combined.txt', 1_612_010],
  ['karate.mtx', 45],
])('%s has %i triangles', async (name, total) => {
  const corners = Object.values(await runCommand('triangles', edges(name))).reduce((a, b) => a + b);
  expect(corners / 3).toBe(total);
});

test("tinyEWDAG's critical path is 5-1-3-6-4-7-2 and takes 2.77", async () => {
  const events = await runCommand('critical-path', edges('tinyEWDAG.txt'));
  const critical = Object.keys(events).filter((id) => events[id].critical);
  expect(critical.sort((a, b) => events[a].earliest - events[b].earliest).join('-')).toBe('5-1-3-6-4-7-2');
  expect(events[2].earliest).toBeCloseTo(2.77, 10);
});
