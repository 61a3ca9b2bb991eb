import { randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, readFile, readdir, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { UsageError } from '../errors';
import { describeFileError, type LocalPath } from '../files/local-path';
import { writeWholeFile } from '../files/whole-file';
import { SUCCESS_FILE, type PartFolder } from './part-folder';

/** Parts are staged beside the folder, so that one rename makes it appear. */
export function localPartFolder(location: LocalPath, job: string): PartFolder {
  if (location.path === location.root)
    throw new UsageError(`${location.name} names no folder; try data://results`);
  const staging = join(dirname(location.path), `.${basename(location.path)}.staging-${job}`);
  return {
    entries: () => readdir(location.path).catch(ifMissing([])),
    successText: () => readFile(join(location.path, SUCCESS_FILE), 'utf8').catch(ifMissing(undefined)),
    async stage(name, content) {
      await mkdir(staging, { recursive: true });
      await writeWholeFile(join(staging, name), (destination) => pipeline(content, destination));
    },
    stagedSize: async (name) => (await stat(join(staging, name))).size,
    async publish(parts, successText) {
      const ready = join(staging, `.ready-${randomUUID()}`);
      await mkdir(ready, { recursive: true });
      for (const { staged, name } of parts) {
        const [from, to] = [join(staging, staged), join(ready, name)];
        // Some network file systems have no hard links.
        await link(from, to).catch(() => copyFile(from, to));
      }
      await writeFile(join(ready, SUCCESS_FILE), successText);
      await rename(location.path, join(staging, `.replaced-${randomUUID()}`)).catch(ifMissing(undefined));
      await rename(ready, location.path);
    },
    removeStaged: () => rm(staging, { recursive: true, force: true, maxRetries: 3 }),
    describeError: (error) => describeFileError((error as Error).cause ?? error),
  };
}

function ifMissing<T>(fallback: T): (error: NodeJS.ErrnoException) => T {
  return (error) => {
    if (error.code === 'ENOENT') return fallback;
    throw error;
  };
}
