// The counts are those published with each graph.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tally } from '../algorithms/run';
import { openIn, readAll } from '../input/read-graph';
import { tarOf } from '../support/archives';
import { temporaryFolder } from '../support/command';
import { dataFile, runCommand } from './data';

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
  const graph = await readAll(await openIn(dataFile('real'), { edges: [name] }), 5);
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
