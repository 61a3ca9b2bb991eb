import type { Stats } from 'node:fs';
import { open, readdir, realpath, stat } from 'node:fs/promises';
import path from 'node:path';
import { InputError, SuperstepError } from '../errors';
import { childOf, confined, describeFileError, type LocalPath } from './local-path';
import { fixedStart, isBookkeeping, isGlob, segmentMatcher } from './patterns';
import { changedFile, type StoredFile } from './stored-file';
import { LOG_FOLDERS, isTableLog, logBeside } from './table-logs';

const CHUNK_BYTES = 1 << 20;

export interface LocalFile extends StoredFile {
  path: string;
}

/** The files that a file name, a folder or a glob stands for, in name order. */
export async function findLocalFiles(location: LocalPath): Promise<LocalFile[]> {
  const isPattern = isGlob(location.name) && !(await statIfPresent(location));
  const files: LocalFile[] = [];
  for (const match of isPattern ? await expand(location) : [location]) await collect(match, [], files);
  if (files.length === 1 && files[0].name === location.name) return files;
  if (files.length > 0) {
    const start = fixedStart(location.name, isPattern);
    const beside = await logBeside(files, start, (table, folder, isLog) =>
      logFiles(childOf(ancestor(location, table), folder), isLog),
    );
    return [...files.map((file) => ({ ...file, below: file.name.slice(start.length) })), ...beside];
  }
  throw new InputError(
    isPattern ? `no file matches ${location.name}` : `the folder ${location.name} has no data files`,
  );
}

/** `name` is the start of the location's own. */
function ancestor(location: LocalPath, name: string): LocalPath {
  const levels = location.name
    .slice(name.length)
    .split('/')
    .filter((segment) => segment !== '');
  return { ...location, name, path: path.join(location.path, ...levels.map(() => '..')) };
}

async function logFiles(candidate: LocalPath, isLog: (path: string) => boolean): Promise<LocalFile[]> {
  if (!(await statIfPresent(candidate))?.isDirectory()) return [];
  const folder = await confined(candidate);
  const files: LocalFile[] = [];
  for (const entry of await entriesOf(folder)) {
    if (isLog(`${folder.name}/${entry}`)) await collect(childOf(folder, entry), [], files);
  }
  return files;
}

async function expand(pattern: LocalPath): Promise<LocalPath[]> {
  if (!isGlob(pattern.name)) return [pattern];
  const name = pattern.name.replace(/\/+$/, '');
  const segmentStart = name.lastIndexOf('/') + 1;
  const parent = { ...pattern, name: name.slice(0, segmentStart), path: path.dirname(pattern.path) };
  const matches = await segmentMatcher(name.slice(segmentStart));
  const found: LocalPath[] = [];
  for (const candidate of await expand(parent)) {
    const folder = await confined(candidate);
    if (!(await statIfPresent(folder))?.isDirectory()) continue;
    for (const entry of await entriesOf(folder)) if (matches(entry)) found.push(childOf(folder, entry));
  }
  return found;
}

async function collect(candidate: LocalPath, ancestors: string[], files: LocalFile[]): Promise<void> {
  const location = await confined(candidate);
  const stats = await stat(location.path).catch(unreadable(location));
  if (stats.isFile()) return void files.push(localFile(location, stats));
  if (!stats.isDirectory()) {
    throw new InputError(
      `${location.name} is not a regular file; pipe it to standard input and give - as the path`,
    );
  }
  const folder = await realpath(location.path);
  if (ancestors.includes(folder)) return;
  for (const entry of await entriesOf(location)) {
    if (LOG_FOLDERS.includes(entry)) {
      for (const file of await logFiles(childOf(location, entry), isTableLog)) files.push(file);
    } else if (!isBookkeeping(entry)) await collect(childOf(location, entry), [...ancestors, folder], files);
  }
}

function localFile(location: LocalPath, found: Stats): LocalFile {
  const version = versionOf(found);
  async function read(start: number, end: number): Promise<Buffer> {
    const handle = await open(location.path);
    try {
      const bytes = Buffer.allocUnsafe(end - start);
      let filled = 0;
      while (filled < bytes.length) {
        const { bytesRead } = await handle.read(bytes, filled, bytes.length - filled, start + filled);
        if (bytesRead === 0) throw changedFile(location.name);
        filled += bytesRead;
      }
      const now = await handle.stat();
      if (versionOf(now) !== version || now.ino !== found.ino) throw changedFile(location.name);
      return bytes;
    } finally {
      await handle.close();
    }
  }
  return {
    name: location.name,
    path: location.path,
    size: found.size,
    version,
    chunkBytes: CHUNK_BYTES,
    read: (start, end) => read(start, end).catch(unreadable(location)),
  };
}

// Not the inode or the change time: they differ between the workers' copies of one file.
function versionOf(stats: Stats): string {
  return `${stats.size} ${stats.mtimeMs}`;
}

function statIfPresent(location: LocalPath): Promise<Stats | undefined> {
  return stat(location.path).catch(() => undefined);
}

async function entriesOf(folder: LocalPath): Promise<string[]> {
  return (await readdir(folder.path).catch(unreadable(folder))).sort();
}

function unreadable(location: LocalPath): (error: unknown) => never {
  return (error) => {
    if (error instanceof SuperstepError) throw error;
    throw new InputError(`cannot read ${location.name}: ${describeFileError(error)}`, { cause: error });
  };
}
