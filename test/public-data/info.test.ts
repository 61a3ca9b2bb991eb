// Every public file is read without a question. The figures were counted apart from the product.
import { superstep } from '../support/command';
import { dataFile } from './data';

async function infoOf(name: string, ...options: string[]) {
  const { status, stdout, stderr } = await superstep([
    'info',
    '--json',
    '--edges',
    dataFile('real', name),
    ...options,
  ]);
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

test.each([
  ['wiki-Vote.txt', 7115, 103_689, 24],
  ['facebook_combined.txt', 4039, 88_234, 1],
  ['p2p-Gnutella08.txt.gz', 6301, 20_777, 2],
  ['foodweb-baydry.konect', 128, 2137, 1],
  ['karate.mtx', 34, 78, 1],
  ['west0067.mtx', 67, 294, 1],
  ['rome99.gr', 3353, 8870, 1],
  ['marsden-edges.csv', 269, 2174, 1],
  ['air-routes-latest-edges.csv', 3742, 57_645, 1],
  ['hongloumeng-relationship-gbk.csv', 18, 270, 1],
  ['example-directed-e-duckdb.parquet', 10, 17, 1],
  ['acted-in-spark.parquet', 87, 142, 1],
  ['tinyEWDAG.txt', 8, 13, 1],
  ['quakers.graphml', 96, 162, 1],
  ['diseasome.gexf', 1419, 3926, 1],
  ['dolphins.gml', 62, 159, 1],
  ['football.net', 115, 613, 1],
  ['miserables.json', 77, 254, 1],
  ['karate.graph', 34, 78, 1],
  ['SiouxFalls_net.tntp', 24, 76, 1],
  ['string_interactions.tsv', 21, 156, 1],
  ['splink_pairwise_labels.csv', 957, 2031, 208],
])('%s has %i vertices, %i edges and %i components', async (name, vertices, edges, components) => {
  expect(await infoOf(name)).toMatchObject({ vertices, edges, components });
});

test('the vertex file of air-routes adds seven vertices', async () => {
  const nodes = dataFile('real', 'air-routes-latest-nodes.csv');
  expect((await infoOf('air-routes-latest-edges.csv', '--vertices', nodes)).vertices).toBe(3749);
});

test("cal.cedge is a question, and the answer reads California's roads", async () => {
  await expect(infoOf('cal.cedge')).rejects.toThrow('say --src 2 --dst 3');
  expect(await infoOf('cal.cedge', '--src', '2', '--dst', '3', '--undirected')).toMatchObject({
    ...{ vertices: 21_048, edges: 21_693, components: 1 },
    firstEdges: expect.arrayContaining([{ src: 0, dst: 1, weight: 0.002025 }]),
  });
});

test.each([
  ['hongloumeng-relationship-gbk.csv', { src: '黛玉', dst: '贾母', weight: 678 }],
  ['string_interactions.tsv', { src: 'CCNB2', dst: 'CDK2', weight: 0.999 }],
])('%s starts with %j', async (name, edge) => {
  expect((await infoOf(name)).firstEdges[0]).toEqual(edge);
});
