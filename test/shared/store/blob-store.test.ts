import { randomBytes, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DamagedBlobError, type BlobStore } from '../../../shared/store/blob-store';
import { STORED_CHUNK_BYTES } from '../../../shared/store/chunks';
import { openStore } from '../../../shared/store/open';
import { folderKey } from '../../../shared/store/redis-store';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';
import { startRedis } from '../../support/redis';
import { chunkFiles } from '../../support/stores';
import { until } from '../../support/wait';

const MIB = 2 ** 20;

/** A store, and a way round it to the bytes it keeps. */
interface Backing {
  store: BlobStore;
  exists(folder: string): Promise<boolean>;
  rewrite(folder: string, name: string, change: (chunks: Buffer[]) => Buffer[]): Promise<void>;
}

async function inRedis(): Promise<Backing> {
  const { url, client } = await startRedis();
  return {
    store: await openStore({ redisUrl: url }),
    exists: async (folder) => (await client.exists(folderKey(folder))) === 1,
    async rewrite(folder, name, change) {
      const key = folderKey(folder);
      const fields = (await client.hkeys(key)).filter((field) => field.startsWith(`${name}#`)).sort();
      const chunks = change((await client.hmgetBuffer(key, ...fields)) as Buffer[]);
      await client.hdel(key, ...fields);
      for (const [index, chunk] of chunks.entries()) await client.hset(key, fields[index], chunk);
    },
  };
}

async function inDirectory(): Promise<Backing> {
  const directory = temporaryFolder();
  return {
    store: await openStore({ directory }),
    exists: async (folder) => readdirSync(directory).some((name) => name === folder || name.startsWith('.')),
    async rewrite(folder, name, change) {
      const bytes = readFileSync(join(directory, folder, name));
      const chunks = Array.from({ length: Math.ceil(bytes.length / STORED_CHUNK_BYTES) }, (_, index) =>
        bytes.subarray(index * STORED_CHUNK_BYTES, (index + 1) * STORED_CHUNK_BYTES),
      );
      writeFileSync(join(directory, folder, name), Buffer.concat(change(chunks)));
    },
  };
}

async function inSharedFolder(): Promise<Backing> {
  const [{ url, client }, dataDir] = [await startRedis(), temporaryFolder()];
  return {
    store: await openStore({ redisUrl: url, outside: { location: 'data://store', dataDir } }),
    exists: async (folder) => (await client.exists(folderKey(folder))) === 1,
    async rewrite(folder, name, change) {
      const paths = chunkFiles(dataDir)
        .filter((path) => path.includes(`${folder}.${name}.`))
        .sort();
      const chunks = change(paths.map((path) => readFileSync(path)));
      paths.forEach((path, index) => (chunks[index] ? writeFileSync(path, chunks[index]) : rmSync(path)));
    },
  };
}

const flipped = (chunk: Buffer, at: number) => Buffer.from(chunk).fill(chunk[at] ^ 2, at, at + 1);

describe.each([
  ['Redis', inRedis],
  ['a directory', inDirectory],
  ['a shared folder, with records in Redis', inSharedFolder],
])('blobs in %s', (_, open) => {
  let backing: Backing;
  let store: BlobStore;
  let folder: string;
  const isThere = (name: string) => store.get(folder, name).then(Boolean, () => false);

  beforeAll(async () => {
    backing = await open();
    store = backing.store;
    onCleanup(() => store.close());
  });
  beforeEach(() => store.openFolder((folder = randomUUID())));

  test.each([0, 1, MIB - 1, MIB, MIB + 1, 11 * MIB + 5])(
    '%i bytes come back unchanged and aligned',
    async (size) => {
      const bytes = randomBytes(size);
      const cuts = [0, 0, Math.floor(size / 3), Math.floor(size / 2), size];
      await store.put(
        folder,
        'blob',
        cuts.slice(1).map((end, i) => bytes.subarray(cuts[i], end)),
      );
      const blob = await store.get(folder, 'blob');
      expect(blob.equals(bytes)).toBe(true);
      expect(blob.byteOffset % 8).toBe(0);
    },
  );

  test('the bytes of a view into a typed array are stored as they are', async () => {
    const values = Float64Array.of(1, -0, NaN, Infinity);
    await store.put(folder, 'blob', [new Uint8Array(values.buffer, 8, 24)]);
    const blob = await store.get(folder, 'blob');
    expect([...new Float64Array(blob.buffer, blob.byteOffset, 3)]).toEqual([-0, NaN, Infinity]);
  });

  test('any name stands for a blob of its own', async () => {
    const names = ['a/b', '../a', '..', 'open', 'a#0', 'a', '%2E', '图'];
    for (const name of names) await store.put(folder, name, [Buffer.from(name)]);
    await store.keepOnly(folder, names);
    for (const name of names) expect(String(await store.get(folder, name))).toBe(name);
  });

  test('opening and writing may be repeated, also at the same time', async () => {
    const bytes = randomBytes(2 * MIB);
    await Promise.all([store.put(folder, 'blob', [bytes]), store.put(folder, 'blob', [bytes])]);
    await store.openFolder(folder);
    expect((await store.get(folder, 'blob')).equals(bytes)).toBe(true);
  });

  test.each<[string, (chunks: Buffer[]) => Buffer[], RegExp]>([
    ['a flipped bit', ([a, b, c]) => [a, flipped(b, 5000), c], /chunk 1 .* fails its checksum/],
    ['a damaged size', ([a, b, c]) => [flipped(a, 15), b, c], /chunk 0 .* fails its checksum/],
    ['a missing chunk', ([a, b]) => [a, b], /chunk 2 .* is missing/],
    ['a shortened chunk', ([a, b, c]) => [a, b, c.subarray(0, -1)], /chunk 2 .* fails its checksum/],
    ['a shortened header', ([a]) => [a.subarray(0, 9)], /chunk 0 .* is cut short/],
    ['chunks that changed places', ([a, b, c]) => [b, a, c], /chunk 0 .* fails its checksum/],
    ['another format', ([a, b, c]) => [flipped(a, 4), b, c], /has format 3, and this release reads format 1/],
  ])('%s is found out', async (_, damage, message) => {
    await store.put(folder, 'blob', [randomBytes(2.5 * MIB)]);
    await backing.rewrite(folder, 'blob', damage);
    const error = await store.get(folder, 'blob').catch((error) => error);
    expect(error).toBeInstanceOf(DamagedBlobError);
    expect(error.message).toMatch(message);
  });

  test('a blob that was never written counts as damaged', async () => {
    await expect(store.get(folder, 'blob')).rejects.toThrow(DamagedBlobError);
    await expect(store.get('elsewhere', 'blob')).rejects.toThrow(DamagedBlobError);
  });

  test('the stored form of format 1 stays readable', async () => {
    await store.openFolder('pinned');
    await store.put('pinned', 'blob', []);
    // The checksum is Python's zlib.crc32 of b'pinned/blob#0' and all that follows it here.
    await backing.rewrite('pinned', 'blob', () => [
      Buffer.from('68535652' + '01000000' + '0000000000000040' + '6869', 'hex'),
    ]);
    expect(String(await store.get('pinned', 'blob'))).toBe('hi');
  });

  test('keepOnly spares the named blobs and later epochs, and leaves the folder open', async () => {
    const names = ['1-edges', '1-values', '2-values', '2-stray', '10-values'];
    for (const name of names) await store.put(folder, name, [randomBytes(MIB + 1)]);
    await store.keepOnly(folder, ['1-edges', '2-values'], 2);
    expect(await Promise.all(names.map(isThere))).toEqual([true, false, true, false, true]);

    await store.keepOnly(folder, []);
    await store.put(folder, '1-values', []);
    expect(await Promise.all(names.map(isThere))).toEqual([false, true, false, false, false]);
  });

  test('a stale writer cannot bring back a folder, even when it is removed in mid-write', async () => {
    const writing = store.put(folder, 'early', [Buffer.alloc(20 * MIB)]).catch((error) => error);
    await store.removeFolder(folder);
    expect((await writing).message).toMatch(/has expired or been removed/);
    await expect(store.put(folder, 'late', [])).rejects.toThrow(/has expired or been removed/);
    await store.keepOnly(folder, []);
    await store.removeFolder(folder);
    expect(await backing.exists(folder)).toBe(false);
  });

  test('a folder expires unless that is called off', async () => {
    await store.openFolder('kept');
    await Promise.all([store.expireFolder('kept', 200), store.expireFolder('kept', null)]);
    await store.expireFolder(folder, 200.5);
    await until('the folder is gone', async () => !(await backing.exists(folder)));
    expect(await backing.exists('kept')).toBe(true);
  });
});
