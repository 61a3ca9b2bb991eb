/*
 * Version 1 of a cluster's stores. One Redis hash has an entry for each location that `--store` has named, and says which
 * of them takes new bytes. So processes agree however they were started, and bytes in an earlier store stay readable.
 *
 * In a location, the cluster owns only the folder `_superstep-1-ID`. The id is random, so clusters can share a location.
 * The underscore keeps the folder out of any input that is read from above it.
 */
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { ClusterError } from '../../errors';
import type { OutsideSettings } from '../blob-store';
import { withRetries } from '../redis';
import { FolderObjects } from './folder-objects';
import { chunkKey, IN_REDIS, isInDataDir, type Objects } from './objects';

const VERSION = 1;
export const STORES_KEY = 'superstep:stores';
const CURRENT = 'current';

interface Entry {
  version: number;
  id: string;
  /** Where a worker has `data://`, for a process that has no `--data-dir` of its own. */
  dataDir?: string;
}

export interface Store {
  location: string;
  id: string;
  objects: Objects;
}

export class StoreRegister {
  /** By entry, so that connections are used again. */
  private readonly opened = new Map<string, Promise<Store>>();

  constructor(
    private readonly redis: Redis,
    private readonly settings: OutsideSettings,
  ) {}

  /** Checks that this process can use the store that it was given, or else the cluster's. Then makes that the cluster's. */
  async join(): Promise<void> {
    const current = await this.field(CURRENT);
    const { location = current ?? IN_REDIS, dataDir } = this.settings;
    const store = await this.setUp(location);
    if (store) await probe(store.objects);
    if (store && dataDir && isInDataDir(location)) {
      const entry = this.entryText(location, store.id);
      if (entry !== (await this.field(location))) await this.set(location, entry);
    }
    if (location !== (current ?? IN_REDIS)) await this.set(CURRENT, location);
  }

  /** Where new bytes go, or `undefined` for Redis. */
  async current(): Promise<Store | undefined> {
    // The setting counts again when Redis has lost its data.
    return this.setUp((await this.field(CURRENT)) ?? this.settings.location ?? IN_REDIS);
  }

  async at(location: string): Promise<Store | undefined> {
    const entry = await this.field(location);
    if (!entry) return undefined;
    const key = location + entry;
    if (!this.opened.has(key)) this.opened.set(key, this.open(location, JSON.parse(entry)));
    return this.opened.get(key);
  }

  async locations(): Promise<string[]> {
    const fields = await withRetries(this.redis, () => this.redis.hkeys(STORES_KEY));
    return fields.filter((field) => field !== CURRENT);
  }

  private async setUp(location: string): Promise<Store | undefined> {
    if (location === IN_REDIS) return undefined;
    const known = await this.at(location);
    // Until a process with a `--data-dir` comes, nobody knows where `data://` is.
    if (known || (isInDataDir(location) && !this.settings.dataDir)) return known;

    // Each proposes a folder of its own, so a process that loses the race finds out if it cannot see the winner's.
    const id = randomBytes(8).toString('hex');
    const { objects } = await this.open(location, { version: VERSION, id });
    await objects.create();
    await probe(objects);
    await withRetries(this.redis, () =>
      this.redis.hsetnx(STORES_KEY, location, this.entryText(location, id)),
    );
    const winner = await this.at(location);
    if (winner?.id !== id) await objects.discard();
    return winner;
  }

  private async open(location: string, { version, id, dataDir }: Entry): Promise<Store> {
    if (version !== VERSION) {
      throw new ClusterError(
        `the store ${location} has format ${version}, which this release cannot read: upgrade it`,
      );
    }
    const folder = `_superstep-${VERSION}-${id}`;
    if (isInDataDir(location)) {
      const path = join(this.settings.dataDir ?? dataDir!, location.slice('data://'.length), folder);
      return { location, id, objects: new FolderObjects(location, path) };
    }
    const { S3Objects } = await import('./s3-objects.js');
    return { location, id, objects: new S3Objects(location, folder) };
  }

  private entryText(location: string, id: string): string {
    const dataDir = isInDataDir(location) ? this.settings.dataDir : undefined;
    return JSON.stringify({ version: VERSION, id, dataDir } satisfies Entry);
  }

  private field(name: string): Promise<string | null> {
    return withRetries(this.redis, () => this.redis.hget(STORES_KEY, name));
  }

  private async set(name: string, value: string): Promise<void> {
    await withRetries(this.redis, () => this.redis.hset(STORES_KEY, name, value));
  }
}

/** Uses each permission that the cluster needs. If the file stays behind, it is swept like any without a record. */
async function probe(objects: Objects): Promise<void> {
  const key = chunkKey('probe', randomBytes(8).toString('hex'), 0);
  await objects.write(key, Buffer.from('superstep'));
  await objects.read(key);
  await objects.list(key);
  await objects.remove(key);
}
