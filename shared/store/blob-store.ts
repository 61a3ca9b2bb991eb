import { ClusterError } from '../errors';

/**
 * Named byte strings in named folders: checkpoints, results, uploads and named graphs. A blob of any size is stored in
 * checksummed, versioned chunks. Names are written once, so every write is safe to repeat.
 */
export interface BlobStore {
  /** Makes a folder writable. Only the master opens folders, so a stale writer cannot bring one back. */
  openFolder(folder: string): Promise<void>;
  /** Stores the pieces, joined, as one blob. Fails when the folder is not open. */
  put(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void>;
  /** The blob, starting at a multiple of 8 bytes in its buffer. Throws DamagedBlobError if missing or damaged. */
  get(folder: string, name: string): Promise<Buffer>;
  /**
   * Deletes every blob of the folder but those named. It also spares those whose name starts with a number above
   * `epoch`, so that a call which a deposed master makes late cannot touch its successor's checkpoint.
   */
  keepOnly(folder: string, names: readonly string[], epoch?: number): Promise<void>;
  /** The names of the folder's blobs; none if it is not there. */
  list(folder: string): Promise<string[]>;
  /** For a blob of one chunk, which a later `put` also replaces in one step. */
  remove(folder: string, name: string): Promise<void>;
  removeFolder(folder: string): Promise<void>;
  /** Has the folder removed after a time, or with `null` kept for good. */
  expireFolder(folder: string, afterMs: number | null): Promise<void>;
  /** For a store that frees the bytes of removed blobs later. Does that until `signal` is aborted. */
  keepTidy?(signal: AbortSignal, onFailure: (reason: string) => void): Promise<void>;
  close(): Promise<void>;
}

/** A Redis URL, or a folder that all processes of a local run share. A `lasting` one must outlive a crash of the machine. */
export type StoreSettings =
  { redisUrl: string; outside?: OutsideSettings } | { directory: string; lasting?: boolean };

/** Lets a cluster's process keep bytes outside Redis. A local run has none, even on a cluster's Redis. */
export interface OutsideSettings {
  /** From `--store`. Default: the one that the cluster has. */
  location?: string;
  /** The folder that `data://` stands for. */
  dataDir?: string;
}

export class DamagedBlobError extends ClusterError {}

/** The store did not answer in time; trying again later may work. */
export class StoreUnavailableError extends ClusterError {}

/** Says which blobs `keepOnly` deletes. */
export function unneededBy(names: readonly string[], epoch = Infinity): (name: string) => boolean {
  const kept = new Set(names);
  return (name) => !kept.has(name) && !(parseInt(name, 10) > epoch);
}

export const checkpointFolder = (job: string): string => `checkpoint-${job}`;
export const resultFolder = (job: string): string => `result-${job}`;
export const uploadFolder = (upload: string): string => `upload-${upload}`;
