import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { superstep, temporaryFolder } from '../support/command';
import { openIn, readAll } from '../input/read-graph';

if (!process.env.SUPERSTEP_TEST_DATA)
  throw new Error('Set SUPERSTEP_TEST_DATA to the folder that holds real/');
const REAL = join(process.env.SUPERSTEP_TEST_DATA, 'real');

const ROUTES = 'air-routes-latest-edges.csv';
const AIRPORTS = 'air-routes-latest-nodes.csv';

// The counts are those in the data's own README.
const FILES: [name: string, vertices: number, rows: number, components: number, ...options: string[]][] = [
  ['wiki-Vote.txt', 7115, 103_689, 24],
  ['facebook_combined.txt', 4039, 88_234, 1],
  ['p2p-Gnutella08.txt.gz', 6301, 20_777, 2],
  ['foodweb-baydry.konect', 128, 2137, 1],
  ['karate.mtx', 34, 78, 1],
  ['west0067.mtx', 67, 294, 1],
  ['rome99.gr', 3353, 8870, 1],
  ['cal.cedge', 21_048, 21_693, 1, '--src', '2', '--dst', '3', '--weight', '4', '--undirected'],
  ['marsden-edges.csv', 269, 2174, 1],
  [ROUTES, 3742, 57_645, 1],
  [ROUTES, 3749, 57_645, 8, '--vertices', AIRPORTS],
  ['hongloumeng-relationship-gbk.csv', 18, 270, 1],
  ['example-directed-e-duckdb.parquet', 10, 17, 1],
  ['acted-in-spark.parquet', 87, 142, 1],
  ['tinyEWDAG.txt', 8, 13, 1],
];

const read = async (name: string) => readAll(await openIn(REAL, { edges: [name] }), 3);

test('every file is listed here', () => {
  expect(new Set([...FILES.map(([name]) => name), AIRPORTS])).toEqual(new Set(readdirSync(REAL)));
});

test.each(FILES)(
  '%s has %i vertices, %i rows and %i components',
  async (name, vertices, edges, components, ...options) => {
    const report = join(temporaryFolder(), 'report.json');
    const args = [
      'run',
      'wcc',
      '--edges',
      name,
      ...options,
      '--workers',
      '2',
      '--format',
      'jsonl',
      '--report',
      report,
    ];
    const { status, stdout, stderr } = await superstep(args, { cwd: REAL });
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringMatching(/warning/i) });
    expect(JSON.parse(readFileSync(report, 'utf8'))).toMatchObject({ vertices, edges });
    const labels = stdout
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line).value);
    expect(new Set(labels).size).toBe(components);
  },
);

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
    readFileSync(join(REAL, ROUTES), 'utf8')
      .split('\r\n')
      .findIndex((row) => row.endsWith(',')) + 1;
  const outcome = await superstep(['run', 'sssp', '--param', 'source=1', '--edges', ROUTES], { cwd: REAL });
  expect(outcome).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(`${ROUTES}, line ${line}:`),
  });
});
