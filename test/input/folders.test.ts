import { join } from 'node:path';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { fileSources } from '../../client/files';
import type { UploadSource } from '../../client/upload';
import { openInput } from '../../input/open';
import { DirectoryStore } from '../../shared/store/directory-store';
import { saveUpload } from '../../shared/store/uploads';
import { zipOf } from '../support/archives';
import { temporaryFolder } from '../support/command';
import { inputSpec, readAll, readEdges, readFiles, type Content } from './read-graph';

const parquet = (columns: Record<string, unknown[]>) =>
  new Uint8Array(
    parquetWriteBuffer({ columnData: Object.entries(columns).map(([name, data]) => ({ name, data })) }),
  );
const dst = (...ids: number[]) => parquet({ dst: ids.map(BigInt) });
const commit = (version: number, ...actions: object[]) => ({
  [`t/_delta_log/${String(version).padStart(20, '0')}.json`]: actions
    .map((action) => JSON.stringify(action))
    .join('\n'),
});
const add = (path: string, src: string, more = {}) => ({ add: { path, partitionValues: { src }, ...more } });
const metaData = (configuration = {}) => ({
  metaData: {
    schemaString: '{"fields":[{"name":"src","type":"long"}]}',
    partitionColumns: ['src'],
    configuration,
  },
});

const DELTA = {
  't/src=1/old.parquet': dst(2, 3),
  't/src=1/new one.parquet': dst(2),
  't/src=5/a.parquet': dst(6),
  't/src=5/never-committed.parquet': dst(9),
  ...commit(
    0,
    { protocol: { minReaderVersion: 1 } },
    metaData(),
    add('src=1/old.parquet', '1'),
    add('src=5/a.parquet', '5'),
  ),
  ...commit(1, { remove: { path: 'src=1/old.parquet' } }, add('src=1/new%20one.parquet', '1')),
};
const HIVE = { 't/src=1/a.parquet': dst(2), 't/src=5/a.parquet': dst(6), 't/_SUCCESS': '' };
const EDGES = [
  ['1', '2'],
  ['5', '6'],
];

async function uploaded(files: Record<string, Content>, path: string) {
  const store = new DirectoryStore(temporaryFolder());
  const edges: string[] = [];
  for (const source of (await fileSources(join(temporaryFolder(files), path))) as UploadSource[]) {
    edges.push(await saveUpload(store, source.name, source.read() as AsyncIterable<Uint8Array>, Infinity));
  }
  return readAll(await openInput(inputSpec({ edges }), { locations: {}, store }), 2);
}

describe.each([
  ['a Delta table', DELTA],
  ['a Hive table', HIVE],
])('%s gives its rows and its partition column', (_, files) => {
  test.each(['t', 't/', 't/*/*.parquet'])('as %s, on disk and uploaded', async (path) => {
    expect((await readFiles(files, { edges: [path] }, 3)).edges).toEqual(EDGES);
    expect((await uploaded(files, path)).edges).toEqual(EDGES);
  });

  test('in an archive', async () => {
    expect((await readEdges(zipOf({ ...files, README: 'Read me' }))).edges).toEqual(EDGES);
  });
});

test("one partition of a Delta table is read by the table's log too", async () => {
  expect((await readFiles(DELTA, { edges: ['t/src=1'] })).edges).toEqual([['1', '2']]);
});

test('only folders below the one that is named are columns, and their values keep their spelling', async () => {
  const row = '{"src":1,"dst":2}';
  const files = {
    'run=3/zip=007/year=2024/n=a%2Fb/a': row,
    'run=3/zip=12/year=__HIVE_DEFAULT_PARTITION__/n=c/a': row,
  };
  expect(
    (await readFiles(files, { edges: ['run=3'], edgeRecord: true })).edges.map(([, , record]) => record),
  ).toEqual([
    { zip: '007', year: 2024, n: 'a/b' },
    { zip: '12', year: null, n: 'c' },
  ]);
});

test.each([
  [
    'deletion vectors',
    commit(2, add('src=5/a.parquet', '5', { deletionVector: { pathOrInlineDv: 'x' } }), {
      remove: { path: 'src=5/a.parquet' },
    }),
  ],
  ['column mapping', commit(2, metaData({ 'delta.columnMapping.mode': 'name' }))],
  [
    'the feature catalogManaged',
    commit(2, { protocol: { minReaderVersion: 3, readerFeatures: ['catalogManaged'] } }),
  ],
  ['lacks version 2', commit(3)],
  ['lists gone.parquet', commit(2, add('gone.parquet', '1'))],
  ['a damaged log', { 't/_delta_log/00000000000000000002.json': '{"add' }],
])('a Delta table is refused with %j', async (message, more) => {
  await expect(readFiles({ ...DELTA, ...more }, { edges: ['t'] })).rejects.toThrow(message);
});

test.each([
  ['Iceberg', 't/metadata/v1.metadata.json'],
  ['Hudi', 't/.hoodie/hoodie.properties'],
])('%s is refused by name', async (kind, mark) => {
  const files = { ...HIVE, [mark]: 'x' };
  await expect(readFiles(files, { edges: ['t'] })).rejects.toThrow(`t is an Apache ${kind} table`);
  await expect(uploaded(files, 't')).rejects.toThrow(`Apache ${kind} table`);
  await expect(readEdges(zipOf(files))).rejects.toThrow(`Apache ${kind} table`);
});

test.each(['t/data', 't/data/*/*.parquet', 't/data/src=1'])(
  "Iceberg's files are refused as %s too",
  async (path) => {
    const plain = {
      't/data/src=1/a.parquet': parquet({ src: [1n], dst: [2n] }),
      't/metadata/about.json': '{}',
    };
    const table = { ...plain, 't/metadata/v1.metadata.json': '{}' };
    await expect(readFiles(table, { edges: [path] })).rejects.toThrow('t is an Apache Iceberg table');
    await expect(uploaded(table, path)).rejects.toThrow('Apache Iceberg table');
    expect((await readFiles(plain, { edges: [path] })).edges).toEqual([['1', '2']]);
  },
);
