import { appendFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { openStore } from '../../shared/store/open';
import { saveUpload } from '../../shared/store/uploads';
import { openInput } from '../../input/open';
import { temporaryFolder } from '../support/command';
import { inputSpec, openIn, readAll } from './read-graph';

const open = (location: string, dataDir?: string) =>
  openInput(inputSpec({ edges: [location] }), { locations: { dataDir }, store: undefined as never });

function dataFolder(): string {
  const folder = temporaryFolder({
    'data/graphs/g': '1 2\n',
    'data/linked/g': '1 2\n',
    'data-private/g': '8 9\n',
  });
  symlinkSync('../data-private', join(folder, 'data/away'));
  symlinkSync('../../data-private/g', join(folder, 'data/linked/leak'));
  symlinkSync('graphs', join(folder, 'data/alias'));
  symlinkSync('.', join(folder, 'data/graphs/loop'));
  return join(folder, 'data');
}

test.each(['graphs/g', '/graphs/g', 'graphs/', 'alias/g', 'gr*/g', 'linked/../graphs/g'])(
  'data://%s is read',
  async (path) => {
    expect((await readAll(await open(`data://${path}`, dataFolder()))).edges).toEqual([['1', '2']]);
  },
);

test.each([
  '../data-private/g',
  '../missing',
  '../*/g',
  'away/g',
  'away/missing',
  'away/*',
  'aw*/g',
  'linked/leak',
  'linked',
])('data://%s may not leave the data folder', async (path) => {
  await expect(open(`data://${path}`, dataFolder())).rejects.toThrow("leads outside the worker's --data-dir");
});

test("a cluster's worker takes no plain path, and no data:// path without a data folder", async () => {
  const dataDir = dataFolder();
  await expect(open(join(dataDir, 'graphs/g'), dataDir)).rejects.toThrow('workers take no plain paths');
  await expect(open('data://graphs/g')).rejects.toThrow('started without --data-dir');
});

test("a missing file is named as the user wrote it, without the worker's path", async () => {
  await expect(open('data://nope.csv', dataFolder())).rejects.toThrow(
    /^cannot read data:\/\/nope.csv: no such file or directory$/,
  );
  await expect(open('data://*.csv', dataFolder())).rejects.toThrow('no file matches data://*.csv');
});

test('a file with glob characters in its name is read as itself', async () => {
  const folder = temporaryFolder({ 'g[1].txt': '1 2', 'g1.txt': '3 4' });
  expect((await readAll(await openIn(folder, { edges: ['g[1].txt'] }))).edges).toEqual([['1', '2']]);
});

test('an upload is read, and errors use its name', async () => {
  const store = await openStore({ directory: temporaryFolder() });
  const upload = async (text: string) => {
    const location = await saveUpload(store, 'roads.csv', Readable.from([Buffer.from(text)]), 100);
    return readAll(await openInput(inputSpec({ edges: [location] }), { locations: {}, store }), 2);
  };
  expect((await upload('1,2\n2,3\n')).edges).toEqual([
    ['1', '2'],
    ['2', '3'],
  ]);
  await expect(upload('1,2\n2,\n')).rejects.toThrow(/^roads.csv, line 2/);
});

test('the fingerprint changes when a file is rewritten or a part is added, and only then', async () => {
  const folder = temporaryFolder({ 'parts/a': '1 2\n' });
  const fingerprint = async () => (await openIn(folder, { edges: ['parts'] })).fingerprint;
  utimesSync(join(folder, 'parts/a'), 1, 1);
  const first = await fingerprint();
  expect(await fingerprint()).toBe(first);
  writeFileSync(join(folder, 'parts/a'), '1 3\n');
  const rewritten = await fingerprint();
  writeFileSync(join(folder, 'parts/b'), '1 3\n');
  expect(new Set([first, rewritten, await fingerprint()]).size).toBe(3);
});

test('a file that changes after it was opened is an error', async () => {
  const folder = temporaryFolder({ g: '1 2\n' });
  const input = await openIn(folder, { edges: ['g'] });
  appendFileSync(join(folder, 'g'), '2 3\n');
  await expect(readAll(input)).rejects.toThrow('g changed while it was being read');
});
