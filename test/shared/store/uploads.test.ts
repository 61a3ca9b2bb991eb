import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { Readable } from 'node:stream';
import { InputError, UsageError } from '../../../shared/errors';
import { DirectoryStore } from '../../../shared/store/directory-store';
import { openUpload, saveUpload, uploadFolderOf, UploadTooLargeError } from '../../../shared/store/uploads';
import { temporaryFolder } from '../../support/command';

const MIB = 2 ** 20;
let directory: string;
let store: DirectoryStore;

beforeEach(() => {
  directory = temporaryFolder();
  store = new DirectoryStore(directory);
});
afterEach(() => store.close());

test('any range of an upload can be read, also across parts and at the same time', async () => {
  const bytes = randomBytes(9 * MIB + 7);
  const pieces = [bytes.subarray(0, 3), bytes.subarray(3, 8 * MIB + 1), bytes.subarray(8 * MIB + 1)];
  const upload = await openUpload(
    store,
    await saveUpload(store, 'a b/边.csv', Readable.from(pieces), bytes.length),
  );
  expect(upload).toMatchObject({ name: 'a b/边.csv', size: bytes.length });

  const ranges = [
    [0, 0],
    [0, 10],
    [4 * MIB - 1, 4 * MIB + 1],
    [1, 9 * MIB],
    [9 * MIB, 99 * MIB],
    [10 * MIB, 11 * MIB],
  ];
  const read = await Promise.all(ranges.map(([start, end]) => upload.read(start, end)));
  expect(read.map((range, i) => range.equals(bytes.subarray(...ranges[i])))).toEqual(ranges.map(() => true));
});

test('an empty file is an upload too', async () => {
  const upload = await openUpload(store, await saveUpload(store, 'empty', Readable.from([]), 0));
  expect(await upload.read(0, 10)).toHaveLength(0);
});

test('an upload above the limit is refused as soon as it passes it, and leaves nothing', async () => {
  let sent = 0;
  async function* endless() {
    for (;;) yield (sent++, Buffer.alloc(MIB));
  }
  await expect(saveUpload(store, 'big.csv', endless(), 5 * MIB)).rejects.toThrow(UploadTooLargeError);
  expect(sent).toBe(6);
  expect(readdirSync(directory)).toEqual([]);
});

test('an upload that breaks off leaves nothing', async () => {
  async function* broken() {
    yield Buffer.alloc(5 * MIB);
    throw new Error('the client went away');
  }
  await expect(saveUpload(store, 'a.csv', broken(), Infinity)).rejects.toThrow('the client went away');
  expect(readdirSync(directory)).toEqual([]);
});

test('an expired upload is an input error that names the file', async () => {
  const location = await saveUpload(store, 'a.csv', Readable.from([Buffer.from('1,2')]), Infinity);
  await store.removeFolder(uploadFolderOf(location));
  await expect(openUpload(store, location)).rejects.toThrow(InputError);
  await expect(openUpload(store, location)).rejects.toThrow(/a\.csv has expired or is damaged/);
});

test.each(['upload://../a', 'upload://x/a', 'data://a'])('%s names no folder', (location) => {
  expect(() => uploadFolderOf(location)).toThrow(UsageError);
});
