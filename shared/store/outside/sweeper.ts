import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { messageOf } from '../../errors';
import { forEachChunk } from '../chunks';
import { withRetries } from '../redis';
import { blobOfField, folderKey } from '../redis-store';
import { chunkKey, firstKeyOf, folderOfKey, keyPrefix } from './objects';
import { STORES_KEY, type Store, type StoreRegister } from './store-register';

/** Also gives a task that was just stopped the time to end its last write. */
const PAUSE_MS = 1000;
/** Finds what nobody asked about: expired uploads, late writes, and what an earlier master left. */
const FULL_SWEEP_EVERY_MS = 60_000;
/** With more folders to look at, one listing of everything takes fewer requests. */
const MOST_LISTINGS = 20;

/**
 * KEYS: the folder, the stores. ARGV: a store's location and id. Returns the folder's fields, or nothing from a Redis
 * that does not know the store. The write changes nothing, but a replica, which may be behind, refuses it.
 */
const FIELDS_ON_PRIMARY = `
redis.call('HDEL', KEYS[2], '')
local entry = redis.call('HGET', KEYS[2], ARGV[1])
if not entry or cjson.decode(entry).id ~= ARGV[2] then return false end
return redis.call('HKEYS', KEYS[1])`;

/**
 * Deletes the objects that have no record. It lists them first and reads the records afterwards, and a record is written
 * before its objects. So it needs no clock and no lease: a deposed master that still sweeps does no harm.
 */
export class Sweeper {
  private readonly asked = new Set<string>();
  /** The stores whose last sweep failed. Their next one is full, and a long outage is reported once. */
  private readonly failing = new Set<string>();

  constructor(
    private readonly redis: Redis,
    private readonly stores: StoreRegister,
    private readonly signal: AbortSignal,
    private readonly onFailure: (reason: string) => void,
  ) {}

  /** Has the folder swept soon. Nobody waits for that, so a store that is away holds up no job. */
  ask(folder: string): void {
    this.asked.add(folder);
  }

  async run(): Promise<void> {
    let fullSweepAtMs = 0;
    for (;;) {
      await sleep(PAUSE_MS, undefined, { ref: false });
      if (this.signal.aborted) return;
      const isFull = performance.now() >= fullSweepAtMs || this.asked.size > MOST_LISTINGS;
      const prefixes = isFull ? [''] : [...this.asked].map(keyPrefix);
      this.asked.clear();
      if (prefixes.length === 0 && this.failing.size === 0) continue;
      // Redis being away is reported by others, and the next full sweep makes up for this one.
      const locations = await this.stores.locations().catch(() => []);
      await Promise.all(locations.map((location) => this.tryToSweep(location, prefixes)));
      if (isFull) fullSweepAtMs = performance.now() + FULL_SWEEP_EVERY_MS;
    }
  }

  private async tryToSweep(location: string, prefixes: string[]): Promise<void> {
    try {
      const store = await this.stores.at(location);
      if (store)
        for (const prefix of this.failing.has(location) ? [''] : prefixes) await this.sweep(store, prefix);
      this.failing.delete(location);
    } catch (error) {
      if (!this.failing.has(location) && !this.signal.aborted) this.onFailure(messageOf(error));
      this.failing.add(location);
    }
  }

  private async sweep({ location, id, objects }: Store, prefix: string): Promise<void> {
    const keysByFolder = new Map<string, string[]>();
    for (const key of await objects.list(prefix)) {
      const folder = folderOfKey(key);
      if (folder === undefined) continue;
      if (!keysByFolder.has(folder)) keysByFolder.set(folder, []);
      keysByFolder.get(folder)!.push(key);
    }
    for (const [folder, keys] of keysByFolder) {
      this.signal.throwIfAborted();
      const fields = (await withRetries(this.redis, () =>
        this.redis.eval(FIELDS_ON_PRIMARY, 2, folderKey(folder), STORES_KEY, location, id),
      )) as string[] | null;
      if (!fields) return;
      const recorded = new Set(fields.map((field) => chunkKey(folder, blobOfField(field), 0)));
      const garbage = keys.filter((key) => !recorded.has(firstKeyOf(key)));
      await forEachChunk(0, garbage.length, (index) => objects.remove(garbage[index]));
    }
  }
}
