import { lstatSync, readFileSync, readdirSync, statSync, symlinkSync, chmodSync } from 'node:fs';
import { open, type FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import type { Writable } from 'node:stream';
import { writeWholeFile } from '../../../shared/files/whole-file';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';

const put = (destination: Writable, text: string) =>
  new Promise<void>((done) => destination.write(text, () => done()));
const contents = (folder: string) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]));

test('the earlier file stays until the new one is whole, and its permissions stay after', async () => {
  const folder = temporaryFolder({ out: 'old' });
  chmodSync(join(folder, 'out'), 0o600);
  await writeWholeFile(join(folder, 'out'), async (destination) => {
    await put(destination, 'new');
    expect(contents(folder).out).toBe('old');
  });
  expect(contents(folder)).toEqual({ out: 'new' });
  expect(statSync(join(folder, 'out')).mode & 0o777).toBe(0o600);
});

test('the whole file is flushed before it appears, through a handle that may write, as Windows demands', async () => {
  const folder = temporaryFolder({ out: 'old' });
  const sample = await open(join(folder, 'out'));
  await sample.close();
  const flushes: unknown[] = [];
  const sync = jest.spyOn(Object.getPrototypeOf(sample), 'sync').mockImplementation(async function (
    this: FileHandle,
  ) {
    const { size } = await this.stat();
    // This changes nothing, but fails on a read-only handle.
    await this.truncate(size);
    flushes.push({ size, out: contents(folder).out });
  });
  onCleanup(() => sync.mockRestore());
  await writeWholeFile(join(folder, 'out'), (destination) => put(destination, 'newer'));
  expect(flushes).toEqual([{ size: 5, out: 'old' }]);

  sync.mockRejectedValue(new Error('the disk failed'));
  await expect(
    writeWholeFile(join(folder, 'out'), (destination) => put(destination, 'lost')),
  ).rejects.toThrow('the disk failed');
  expect(contents(folder)).toEqual({ out: 'newer' });
});

test('a failure leaves nothing of the new file', async () => {
  const folder = temporaryFolder({ out: 'old' });
  const failing = (destination: Writable) =>
    put(destination, 'half').then(() => Promise.reject(new Error('lost')));
  await expect(writeWholeFile(join(folder, 'out'), failing)).rejects.toThrow('lost');
  expect(contents(folder)).toEqual({ out: 'old' });
});

test('an abort leaves nothing, even while the writer is stuck', async () => {
  const folder = temporaryFolder();
  const controller = new AbortController();
  const stuck = async (destination: Writable) => {
    await put(destination, 'half');
    controller.abort(new Error('interrupted'));
    await new Promise(() => {});
  };
  await expect(writeWholeFile(join(folder, 'out'), stuck, controller.signal)).rejects.toThrow('interrupted');
  expect(contents(folder)).toEqual({});
});

test('a link is written through, not replaced', async () => {
  const folder = temporaryFolder({ target: 'old' });
  symlinkSync('target', join(folder, 'link'));
  await writeWholeFile(join(folder, 'link'), (destination) => put(destination, 'new'));
  expect([lstatSync(join(folder, 'link')).isSymbolicLink(), contents(folder).target]).toEqual([true, 'new']);
});

test('a path that cannot be written is a usage error that names it', async () => {
  const path = join(temporaryFolder(), 'missing', 'out');
  await expect(writeWholeFile(path, async () => {})).rejects.toMatchObject({
    kind: 'usage',
    message: `cannot write ${path}: no such file or directory`,
  });
});
