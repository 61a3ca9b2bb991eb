import { gzipSync } from 'node:zlib';
import * as sdk from '@aws-sdk/client-s3';
import { openParts } from '../../shared/results/parts';
import { zipOf } from '../support/archives';
import { startCluster } from '../support/cluster';
import { superstep } from '../support/command';
import { freePort } from '../support/ports';
import { TestProcess } from '../support/processes';
import { openIn, readAll } from '../input/read-graph';
import { PYTHON } from './python';

const Bucket = 'graphs';
let env: Record<string, string>;
let client: sdk.S3Client;

const put = (Key: string, Body: string | Buffer) =>
  client.send(new sdk.PutObjectCommand({ Bucket, Key, Body }));
const open = (key: string) => openIn('.', { edges: [`s3://${Bucket}/${key}`] });

async function objectsUnder(Prefix: string): Promise<Record<string, string>> {
  const { Contents = [] } = await client.send(new sdk.ListObjectsV2Command({ Bucket, Prefix }));
  const objects: Record<string, string> = {};
  for (const { Key } of Contents) {
    const { Body } = await client.send(new sdk.GetObjectCommand({ Bucket, Key }));
    objects[Key!.slice(Prefix.length)] = await Body!.transformToString();
  }
  return objects;
}

beforeAll(async () => {
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  // Everything is explicit, so that no client looks beyond this server for settings or credentials.
  env = {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_REGION: 'us-east-1',
    AWS_PROFILE: '',
    // Two tests meet a lasting failure: moto's 500 for a missing bucket, and a server that is not there.
    AWS_MAX_ATTEMPTS: '2',
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  };
  Object.assign(process.env, env);
  await new TestProcess(PYTHON, ['-m', 'moto.server', '-H', '127.0.0.1', '-p', String(port)], { env }).prints(
    /Running on/,
  );
  client = new sdk.S3Client({ endpoint, forcePathStyle: true });
  await client.send(new sdk.CreateBucketCommand({ Bucket }));
  await put('road map/part-0.csv', 'src,dst\n1,2\n');
  await put('road map/part-1.csv.gz', gzipSync('src,dst\n2,3\n4,5\n'));
  await put('road map/_SUCCESS', Buffer.alloc(0));
  await put('road map/_temporary/part-9.csv', 'src,dst\n8,9\n');
  await put('road map-old/part-0.csv', 'src,dst\n6,7\n');
});

afterAll(() => client.destroy());

test('the data folder of an Iceberg table is refused', async () => {
  await put('ice/data/part-0.csv', 'src,dst\n1,2\n');
  expect((await readAll(await open('ice/data'))).edges).toEqual([['1', '2']]);
  await put('ice/metadata/v1.metadata.json', '{}');
  await expect(open('ice/data')).rejects.toThrow('Apache Iceberg table');
});

test.each(['delta', 'delta/src=1', 'delta/*/*.jsonl', 'roads.zip'])(
  '%s is read as a table or an archive',
  async (key) => {
    const log = [
      { protocol: { minReaderVersion: 1 } },
      { metaData: { schemaString: '{"fields":[]}', partitionColumns: ['src'] } },
      { add: { path: 'src=1/new.jsonl', partitionValues: { src: '1' } } },
    ];
    await put(
      `delta/_delta_log/${'0'.repeat(20)}.json`,
      log.map((action) => JSON.stringify(action)).join('\n'),
    );
    await put('delta/src=1/new.jsonl', '{"dst":2}');
    await put('delta/src=1/old.jsonl', '{"dst":3}');
    await put('roads.zip', zipOf({ README: 'Roads', 'roads.dot': 'digraph { 1 -> 2 }' }));
    expect((await readAll(await open(key), 2)).edges).toEqual([['1', '2']]);
  },
);

test.each([
  ['road map/part-0.csv', ['1']],
  ['road map', ['1', '2', '4']],
  ['road map/', ['1', '2', '4']],
  ['road*/*.csv', ['6', '1']],
])('the key %s stands for the right objects', async (key, sources) => {
  expect((await readAll(await open(key), 2)).edges.map(([src]) => src)).toEqual(sources);
});

test('a missing object or bucket is an input error', async () => {
  await expect(open('nothing')).rejects.toThrow('cannot read s3://graphs/nothing: no such object or folder');
  await expect(openIn('.', { edges: ['s3://absent/x'] })).rejects.toMatchObject({ kind: 'input' });
});

test('an object that is replaced has another fingerprint, and cannot be read on', async () => {
  await put('changing', '1 2\n');
  const input = await open('changing');
  await put('changing', '1 3\n');
  expect((await open('changing')).fingerprint).not.toBe(input.fingerprint);
  await expect(readAll(input)).rejects.toThrow('s3://graphs/changing changed while it was being read');
});

test('a part of several upload pieces is written whole, and read back in shares', async () => {
  const ids = Array.from({ length: 1800 }, (_, i) => `${i}`.padEnd(10_000, 'x'));
  const output = { location: 's3://graphs/large', format: '', noFormulaGuard: false };
  const parts = await openParts(output, { locations: {}, job: 'job1' });
  const shape = { columns: ['src', 'dst'], columnTypes: ['id', 'id'], idType: 'string' };
  await parts.write('0-stale', shape, [[['a'], ['b']]]);
  await parts.write('1-a', shape, [[ids, ids.map(() => 'hub')]]);
  await parts.commit(['1-a']);
  await parts.commit(['1-a']);
  expect(Object.keys(await objectsUnder('large/'))).toEqual(['_SUCCESS', 'part-00000.csv']);
  const { edges } = await readAll(await open('large'), 3);
  expect(edges.map(([src]) => src).join() === ids.join()).toBe(true);
});

test("a cluster's workers read from S3 and write parts to it, over an earlier result but not over other files", async () => {
  const cluster = await startCluster({ env });
  const run = (out: string, ...args: string[]) =>
    cluster.run(['run', 'wcc', '--edges', 's3://graphs/road map', '--workers', '2', '--out', out, ...args]);
  expect(await run('s3://graphs/out', '--format', 'tsv')).toMatchObject({ status: 0 });
  expect(await run('s3://graphs/out')).toMatchObject({ status: 0 });
  const { _SUCCESS, ...parts } = await objectsUnder('out/');
  expect(_SUCCESS).toBeDefined();
  expect(Object.values(parts).join('').replaceAll('id,value\n', '')).toBe('1,1\n2,1\n3,1\n4,4\n5,4\n');
  expect(await run('s3://graphs/road map')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('not an earlier result'),
  });
});

test('a server that is not there is an error that names the input', async () => {
  const endpoint = `http://127.0.0.1:${await freePort()}`;
  const outcome = await superstep(['run', 'wcc', '--edges', 's3://graphs/x', '--workers', '1'], {
    env: { ...env, AWS_ENDPOINT_URL: endpoint, AWS_ENDPOINT_URL_S3: endpoint },
  });
  expect(outcome).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot read s3://graphs/x: connect ECONNREFUSED'),
  });
});
