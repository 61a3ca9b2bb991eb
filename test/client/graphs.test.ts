import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { local } from '../../dist';
import { superstep, temporaryFolder } from '../support/command';

const folder = temporaryFolder({
  'roads.csv': 'src,dst,weight\nb,a,2\nb,c,5\nc,c,1\nx,y,3\n',
  'towns.csv': 'id,size\na,10\nb,20\nlonely,5\n',
  'all.ts':
    'export default async (graph) => [graph.undirected, await graph.vertices.collect(), await graph.edges.collect()];',
  'prune.ts':
    "export default (graph) => graph.subgraph({ vpred: (id) => id !== 'c' }).reverse().mapVertices((id) => id.length);",
  'fail.ts': "export default (graph) => graph.mapVertices(() => { throw new Error('no'); });",
});
const file = (name: string) => join(folder, name);
const snapshots = () => readdirSync(file('graphs')).filter((name) => name.startsWith('graph-'));

let client;
beforeAll(async () => {
  process.env.SUPERSTEP_HOME = folder;
  client = await local({ threads: 2 });
});
afterAll(() => client.close());

const contentsOf = async (graph: string, options = {}) =>
  (await (await client.run({ jobFile: file('all.ts'), graph, ...options })).collect())[0].value;
const edge = (srcId, dstId, attr) => ({ srcId, dstId, attr });

test('a graph opens whole, with its partitions or with others', async () => {
  expect(await client.graphs()).toEqual([]);
  const loaded = await client.load('roads', { edges: file('roads.csv'), vertices: file('towns.csv') });
  expect(loaded).toMatchObject({
    name: 'roads',
    vertices: 6,
    edges: 4,
    partitions: 2,
    weighted: true,
    idType: 'string',
  });
  const sizes = { a: 10, b: 20, lonely: 5 };
  const vertices = ['a', 'b', 'c', 'lonely', 'x', 'y'].map((id) => [
    id,
    sizes[id] && expect.objectContaining({ size: sizes[id] }),
  ]);
  const edges = [edge('b', 'a', 2), edge('b', 'c', 5), edge('c', 'c', 1), edge('x', 'y', 3)];
  for (const partitions of [undefined, 1, 5])
    expect(await contentsOf('roads', { partitions })).toEqual([false, vertices, edges]);
});

test("a job's graph is saved without the vertices that it removed, and another process sees it", async () => {
  await client.run({ jobFile: file('prune.ts'), graph: 'roads', saveAs: 'pruned' });
  const { stdout } = await superstep(['run', file('all.ts'), '--graph', 'pruned', '--format', 'jsonl'], {
    env: { SUPERSTEP_HOME: folder },
  });
  const vertices = ['a', 'b', 'lonely', 'x', 'y'].map((id) => [id, id.length]);
  expect(JSON.parse(stdout).value).toEqual([false, vertices, [edge('a', 'b', 2), edge('y', 'x', 3)]]);
});

test('a name is taken only with replace, and only by a job that succeeds', async () => {
  await expect(client.load('pruned', { edges: [[1, 2]] })).rejects.toThrow(
    'the graph "pruned" exists already',
  );
  const failing = { jobFile: file('fail.ts'), graph: 'roads', saveAs: 'pruned', replace: true };
  await expect(client.run(failing)).rejects.toThrow('mapVertices failed');
  expect(await client.graphs()).toMatchObject([{ name: 'pruned', vertices: 5 }, { name: 'roads' }]);
  const replaced = await client.load('pruned', {
    edges: [
      [1, 2],
      [2, 2],
    ],
    undirected: true,
    replace: true,
  });
  expect(replaced).toMatchObject({ vertices: 2, edges: 2, undirected: true });
  expect(snapshots()).toHaveLength(2);
});

test('a job that was submitted before its graph is dropped goes on, and then the bytes go', async () => {
  const job = await client.submit({ algorithm: 'degrees', graph: 'pruned' });
  await client.drop('pruned');
  expect(await job.collect()).toEqual([
    { id: 1, value: 1 },
    { id: 2, value: 3 },
  ]);
  expect(await client.graphs()).toHaveLength(1);
  expect(snapshots()).toHaveLength(1);
});

test.each([
  [{ graph: 'rods' }, 'there is no graph "rods": did you mean "roads"?'],
  [{ graph: '../roads' }, "a graph's name has up to 100 letters"],
  [{ graph: 'roads', undirected: true }, '"undirected" says how to read a file'],
  [{ graph: 'roads', edges: [[1, 2]] }, 'give either `graph`, or `edges`'],
  [{ graph: 'roads', params: { sizes: true }, saveAs: 'sizes' }, 'only a graph can be saved'],
])('%j is refused', async (request, message) => {
  await expect(client.run({ algorithm: 'wcc', ...request })).rejects.toThrow(message);
});

test('a damaged block is named', async () => {
  // Listing waits until the folder of the last, failed job is gone.
  await client.graphs();
  const block = join(file('graphs'), snapshots()[0], '0-0-0-3');
  writeFileSync(block, readFileSync(block).fill(7, 20, 22));
  await expect(contentsOf('roads')).rejects.toThrow(/the graph "roads" is damaged.*0-0-0-3.*--replace/);
});

test('a graph that was stored in version 1 opens', async () => {
  const stored: Record<string, string> = JSON.parse(
    readFileSync(join(__dirname, 'graph-format-1.json'), 'utf8'),
  );
  for (const [path, bytes] of Object.entries(stored)) {
    mkdirSync(dirname(file(path)), { recursive: true });
    writeFileSync(file(path), bytes, 'base64');
  }
  const vertices = [
    ['a', { id: 'a', size: 10 }],
    ['b', undefined],
  ];
  expect(await contentsOf('old')).toEqual([true, vertices, [edge('a', 'b', 2.5), edge('b', 'a', 2.5)]]);
});
