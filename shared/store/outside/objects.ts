import { UsageError } from '../../errors';

/** What `--store` takes to keep all bytes in Redis again. */
export const IN_REDIS = 'redis';

/**
 * A flat space of small files that belongs to one cluster. Each call retries for a while, and then throws
 * StoreUnavailableError if the failure may pass.
 */
export interface Objects {
  /** Makes the space. No other call does, so a volume that is not mounted is never mistaken for an empty one. */
  create(): Promise<void>;
  /** Undoes `create`. */
  discard(): Promise<void>;
  write(key: string, bytes: Buffer): Promise<void>;
  /** `null` if there is none. */
  read(key: string): Promise<Buffer | null>;
  list(prefix: string): Promise<string[]>;
  remove(key: string): Promise<void>;
}

const KEY = /^([^.]+)\.([^/]+)\.\d+\.chunk$/;

/** A folder's name has no dot. */
export const keyPrefix = (folder: string): string => `${folder}.`;

export const chunkKey = (folder: string, name: string, index: number): string =>
  `${keyPrefix(folder)}${encodeURIComponent(name)}.${index}.chunk`;

/** The folder of the chunk with this key, or `undefined` for a file that Superstep did not write. */
export const folderOfKey = (key: string): string | undefined => KEY.exec(key)?.[1];

/** The key that the first chunk of the same blob has. */
export const firstKeyOf = (key: string): string => key.replace(/\d+\.chunk$/, '0.chunk');

export const isInDataDir = (location: string): boolean => location.startsWith('data://');

/** Checks what `--store` was given, and returns it in one spelling. */
export function storeLocation(text: string): string {
  if (text === IN_REDIS) return text;
  const [, scheme, path = ''] = /^(data|s3):\/\/(.*)$/.exec(text) ?? [];
  const names = path.split('/').filter((name) => name !== '' && name !== '.');
  if (!scheme || (scheme === 's3' && names.length === 0))
    throw new UsageError(`--store takes data://DIR, s3://BUCKET/DIR or ${IN_REDIS}, not "${text}"`);
  if (names.some((name) => name === '..' || name.includes('\\')))
    throw new UsageError(`--store ${text} may not contain ".." or a backslash`);
  return `${scheme}://${names.join('/')}`;
}
