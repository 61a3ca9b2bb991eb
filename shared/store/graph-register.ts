/*
 * Version 1 of the records of named graphs. A graph's bytes are a snapshot: a folder that one job wrote and that never
 * changes. A name points to a snapshot, so one small write makes a graph appear, or replaces it. A job holds the
 * snapshot that it reads or writes, and a snapshot goes once it has neither a name nor a hold.
 */
import { ClusterError, UsageError } from '../errors';
import type { IdType } from '../ids';
import { DamagedBlobError, type BlobStore } from './blob-store';

const VERSION = 1;
const FOLDER = 'graphs';

export interface Snapshot {
  /** The job that wrote it. */
  id: string;
  /** For each partition, the blob that names its others. */
  manifests: string[];
  vertices: number;
  /** An undirected edge counts once. */
  edges: number;
  bytes: number;
  undirected: boolean;
  weighted: boolean;
  idType: IdType;
}

export interface Hold {
  reads?: Snapshot;
  /** The name that the job's own snapshot is to get. */
  writes?: string;
  sinceMs: number;
  /** Of a local run. Several may use the same graphs, and none knows the others' jobs. */
  process?: { host: string; pid: number };
}

/** By the kind of record: a name's, a job's, and the mark that a job's snapshot has a folder. */
interface Records {
  name: Snapshot & { savedAtMs: number };
  hold: Hold;
  folder: object;
}

export const snapshotFolder = (job: string): string => `graph-${job}`;
/** The last blob that an epoch writes there. It holds the `Snapshot`, as JSON. */
export const summaryBlob = (epoch: number): string => `${epoch}-summary`;

/** These stay in Redis whatever `--store` says, so graphs can be named, listed and dropped while the store is away. */
export const isRecord = (folder: string, name: string): boolean =>
  folder === FOLDER || /^\d+-summary$/.test(name);

export function checkGraphName(name: unknown): void {
  if (typeof name !== 'string' || !/^[A-Za-z0-9][\w.-]{0,99}$/.test(name)) {
    throw new UsageError(
      `a graph's name has up to 100 letters, digits, dots, dashes and underscores, and starts with a letter or a digit; ` +
        `${JSON.stringify(String(name).slice(0, 100))} does not`,
    );
  }
}

export class GraphRegister {
  constructor(private readonly store: BlobStore) {}

  async keys(kind: keyof Records): Promise<string[]> {
    const names = await this.store.list(FOLDER);
    return names.filter((name) => name.startsWith(`${kind}-`)).map((name) => name.slice(kind.length + 1));
  }

  /** `undefined` if there is none. A damaged one throws. */
  async get<Kind extends keyof Records>(kind: Kind, key: string): Promise<Records[Kind] | undefined> {
    const bytes = await this.store.get(FOLDER, `${kind}-${key}`).catch(async (error) => {
      if (!(error instanceof DamagedBlobError) || (await this.keys(kind)).includes(key)) throw error;
    });
    if (!bytes) return undefined;
    const { version, ...record } = JSON.parse(bytes.toString());
    if (version === VERSION) return record;
    throw new ClusterError(
      `a named graph was stored in format ${version}, which this release cannot read: upgrade it`,
    );
  }

  async set<Kind extends keyof Records>(kind: Kind, key: string, record: Records[Kind]): Promise<void> {
    await this.store.openFolder(FOLDER);
    await this.store.put(FOLDER, `${kind}-${key}`, [
      Buffer.from(JSON.stringify({ version: VERSION, ...record })),
    ]);
  }

  delete(kind: keyof Records, key: string): Promise<void> {
    return this.store.remove(FOLDER, `${kind}-${key}`);
  }
}
