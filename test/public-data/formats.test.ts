// The counts are those published with each graph.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tally } from '../algorithms/run';
import { openIn, readAll } from '../input/read-graph';
import { tarOf } from '../support/archives';
import { superstep, temporaryFolder } from '../support/command';
import { dataFile, runCommand } from './data';

const ROUTES = 'air-routes-latest-edges.csv';

const read = async (name: string) => readAll(await openIn(dataFile('real'), { edges: [name] }), 5);

test.each([
  ['quakers.graphml', 96, 162, true, 'George Keith'],
  // Two of its vertices have the same label.
  ['diseasome.gexf', 1419, 3926, false, '55'],
  ['dolphins.gml', 62, 159, true, 'Beak'],
  ['football.net', 115, 613, true, 'BrighamYoung'],
  ['miserables.json', 77, 254, false, 'Myriel'],
  ['karate.graph', 34, 78, true, '34'],
  ['SiouxFalls_net.tntp', 24, 76, false, '24'],
])('%s is one component of %i vertices and %i edges', async (name, vertices, edges, undirected, id) => {
  const graph = await read(name);
  expect([graph.edges.length, graph.undirected]).toEqual([edges, undirected]);
  const components = await runCommand('wcc', ['--edges', dataFile('real', name)]);
  expect([...tally(components).values()]).toEqual([vertices]);
  expect(Object.keys(components)).toContain(id);
});

test('the karate club has its 45 triangles as METIS in a .tar.gz with a README', async () => {
  const files = {
    'karate/README': 'Zachary',
    'karate/karate.graph': readFileSync(dataFile('real', 'karate.graph')),
  };
  const archive = join(temporaryFolder({ 'karate.tar.gz': gzipSync(tarOf(files)) }), 'karate.tar.gz');
  const corners = Object.values(await runCommand('triangles', ['--edges', archive]));
  expect(corners.reduce((a, b) => a + b) / 3).toBe(45);
});

test('names, weights and directions are those of the files', async () => {
  expect((await read('hongloumeng-relationship-gbk.csv')).edges[0]).toEqual(['黛玉', '贾母', 678]);
  expect((await read('west0067.mtx')).edges[0]).toEqual(['5', '1', -0.2788416]);
  expect((await read('karate.mtx')).undirected).toBe(true);
  const marsden = await read('marsden-edges.csv');
  expect([marsden.undirected, marsden.edges[0]]).toEqual([
    true,
    ["M'Cannell, Otway", 'Tucker, Benjamin R.', 2],
  ]);
  expect((await read(ROUTES)).edges.filter(([, , distance]) => Number.isNaN(distance))).toHaveLength(7008);
});

test('a job that reads weights names the first route without a distance', async () => {
  const line =
    readFileSync(dataFile('real', ROUTES), 'utf8')
      .split('\r\n')
      .findIndex((row) => row.endsWith(',')) + 1;
  const outcome = await superstep(['run', 'sssp', '--param', 'source=1', '--edges', ROUTES], {
    cwd: dataFile('real'),
  });
  expect(outcome).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(`${ROUTES}, line ${line}:`),
  });
});
