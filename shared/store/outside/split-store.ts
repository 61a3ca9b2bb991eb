import type { Redis } from 'ioredis';
import { DamagedBlobError, type OutsideSettings } from '../blob-store';
import { blobPath, ClosedFolderError, readChunks, writeChunks } from '../chunks';
import { isRecord } from '../graph-register';
import { folderKey, placeField, RedisStore } from '../redis-store';
import { chunkKey } from './objects';
import { StoreRegister } from './store-register';
import { Sweeper } from './sweeper';

/**
 * A cluster's blobs. Folders and names are always in Redis, so they are opened, fenced, pruned and removed as without a
 * store. With one, a blob's field holds only the store's location, and each chunk is an object there.
 */
export class SplitStore extends RedisStore {
  private readonly stores: StoreRegister;
  private sweeper?: Sweeper;

  constructor(redis: Redis, settings: OutsideSettings) {
    super(redis);
    this.stores = new StoreRegister(redis, settings);
  }

  join(): Promise<void> {
    return this.stores.join();
  }

  override async put(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void> {
    const store = isRecord(folder, name) ? undefined : await this.stores.current();
    if (!store) return super.put(folder, name, pieces);
    // The record comes before the bytes, so an object without one is garbage however young it is.
    await this.setField(folder, placeField(name), Buffer.from(store.location));
    await writeChunks(blobPath(folder, name), pieces, (index, parts) =>
      store.objects.write(chunkKey(folder, name, index), Buffer.concat(parts)),
    );
    if (!(await this.placeOf(folder, name))) throw new ClosedFolderError(folder);
  }

  override async get(folder: string, name: string): Promise<Buffer> {
    try {
      return await super.get(folder, name);
    } catch (error) {
      const location = error instanceof DamagedBlobError && (await this.placeOf(folder, name));
      const store = location && (await this.stores.at(location));
      if (!store) throw error;
      return readChunks(blobPath(folder, name), (index) =>
        store.objects.read(chunkKey(folder, name, index)),
      ).catch((fault) => {
        throw fault instanceof DamagedBlobError
          ? new DamagedBlobError(`${fault.message} in ${location}`)
          : fault;
      });
    }
  }

  override async keepOnly(folder: string, names: readonly string[], epoch?: number): Promise<void> {
    await super.keepOnly(folder, names, epoch);
    this.sweeper?.ask(folder);
  }

  override async removeFolder(folder: string): Promise<void> {
    await super.removeFolder(folder);
    this.sweeper?.ask(folder);
  }

  keepTidy(signal: AbortSignal, onFailure: (reason: string) => void): Promise<void> {
    this.sweeper = new Sweeper(this.redis, this.stores, signal, onFailure);
    return this.sweeper.run();
  }

  private placeOf(folder: string, name: string): Promise<string | null> {
    return this.send(() => this.redis.hget(folderKey(folder), placeField(name)));
  }
}
