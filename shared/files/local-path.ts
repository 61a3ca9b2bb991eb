import { realpath } from 'node:fs/promises';
import path from 'node:path';
import { UsageError } from '../errors';
import type { LocationSettings } from './settings';

const DATA_SCHEME = 'data://';

/** A location on this machine's disks. */
export interface LocalPath {
  /** As the user would write it. */
  name: string;
  path: string;
  /** The folder that the path may not leave. */
  root?: string;
}

export async function localPath(location: string, settings: LocationSettings): Promise<LocalPath> {
  if (location.startsWith(DATA_SCHEME)) return dataPath(location, settings.dataDir);
  if (/^[a-z][a-z\d+]+:\/\//i.test(location)) {
    throw new UsageError(`${location}: only data:// and s3:// locations are supported`);
  }
  if (settings.localDir === undefined) {
    throw new UsageError(
      `${location}: workers take no plain paths; upload the file, or use data:// or s3://`,
    );
  }
  return { name: location, path: path.resolve(settings.localDir, location) };
}

async function dataPath(name: string, dataDir: string | undefined): Promise<LocalPath> {
  if (dataDir === undefined) throw new UsageError(`${name}: the worker was started without --data-dir`);
  const root = await realpath(dataDir).catch(() => {
    throw new UsageError(`${name}: the worker's --data-dir does not exist`);
  });
  if (name.includes('\0')) throw new UsageError(`${JSON.stringify(name)} is not a valid path`);
  return confined({ name, path: path.join(root, name.slice(DATA_SCHEME.length)), root });
}

export function childOf(parent: LocalPath, entry: string): LocalPath {
  const name = parent.name === '' || parent.name.endsWith('/') ? parent.name : `${parent.name}/`;
  return { name: name + entry, path: path.join(parent.path, entry), root: parent.root };
}

/** The same location with every link followed. Throws if that is outside its root. */
export async function confined(location: LocalPath): Promise<LocalPath> {
  if (location.root === undefined) return location;
  const real = await followLinks(location.path);
  const relative = path.relative(location.root, real);
  if (relative.split(path.sep)[0] === '..' || path.isAbsolute(relative)) {
    throw new UsageError(`${location.name} leads outside the worker's --data-dir`);
  }
  return { ...location, path: real };
}

/** Like `realpath`, for a path whose last segments may not exist yet. */
async function followLinks(target: string): Promise<string> {
  try {
    return await realpath(target);
  } catch {
    const parent = path.dirname(target);
    return parent === target ? target : path.join(await followLinks(parent), path.basename(target));
  }
}

/** What went wrong, without the path on the worker that Node's own message gives away. */
export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return (code && new RegExp(`^${code}: ([^,]+)`).exec(message)?.[1]) ?? message;
}
