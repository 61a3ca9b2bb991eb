import type { Redis } from 'ioredis';
import { unneededBy, type BlobStore } from './blob-store';
import { blobPath, ClosedFolderError, readChunks, writeChunks } from './chunks';
import { withRetries } from './redis';

/** The field that keeps an empty folder in being. Every blob's field has a `#`. */
const OPEN = 'open';
const FIELDS_PER_COMMAND = 1000;

/** KEYS: the folder. Returns 1 if it is open; otherwise deletes what a stale writer has just put there. */
const UNDO_UNLESS_OPEN = `
if redis.call('HEXISTS', KEYS[1], '${OPEN}') == 1 then return 1 end
redis.call('UNLINK', KEYS[1])
return 0`;

export const folderKey = (folder: string): string => `superstep:folder:${folder}`;
/** Stands in for the chunks of a blob that is kept outside Redis, and says where. */
export const placeField = (name: string): string => `${name}#at`;
export const blobOfField = (field: string): string => field.replace(/#\w+$/, '');

/** A folder is one hash with a field for each chunk, so it expires or goes in one atomic step. */
export class RedisStore implements BlobStore {
  constructor(protected readonly redis: Redis) {}

  async openFolder(folder: string): Promise<void> {
    await this.send(() => this.redis.hset(folderKey(folder), OPEN, 1));
  }

  put(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void> {
    return writeChunks(blobPath(folder, name), pieces, (index, parts) =>
      this.setField(folder, `${name}#${index}`, Buffer.concat(parts)),
    );
  }

  get(folder: string, name: string): Promise<Buffer> {
    return readChunks(blobPath(folder, name), (index) =>
      this.send(() => this.redis.hgetBuffer(folderKey(folder), `${name}#${index}`)),
    );
  }

  async keepOnly(folder: string, names: readonly string[], epoch?: number): Promise<void> {
    const isUnneeded = unneededBy(names, epoch);
    const fields = await this.send(() => this.redis.hkeys(folderKey(folder)));
    const dropped = fields.filter((field) => field !== OPEN && isUnneeded(blobOfField(field)));
    for (let start = 0; start < dropped.length; start += FIELDS_PER_COMMAND) {
      const batch = dropped.slice(start, start + FIELDS_PER_COMMAND);
      await this.send(() => this.redis.hdel(folderKey(folder), ...batch));
    }
  }

  async list(folder: string): Promise<string[]> {
    const fields = await this.send(() => this.redis.hkeys(folderKey(folder)));
    return fields.filter((field) => /#(0|at)$/.test(field)).map(blobOfField);
  }

  async remove(folder: string, name: string): Promise<void> {
    await this.send(() => this.redis.hdel(folderKey(folder), `${name}#0`, placeField(name)));
  }

  async removeFolder(folder: string): Promise<void> {
    await this.send(() => this.redis.unlink(folderKey(folder)));
  }

  async expireFolder(folder: string, afterMs: number | null): Promise<void> {
    const key = folderKey(folder);
    await this.send(() =>
      afterMs === null ? this.redis.persist(key) : this.redis.pexpire(key, Math.ceil(afterMs)),
    );
  }

  async close(): Promise<void> {
    this.redis.disconnect();
  }

  protected async setField(folder: string, field: string, value: Buffer): Promise<void> {
    const written = await this.send(() => this.writeIfOpen(folderKey(folder), field, value));
    if (!written) throw new ClosedFolderError(folder);
  }

  /** A transaction, because passing the chunk through a script costs Redis five times as much as storing it. */
  private async writeIfOpen(key: string, field: string, chunk: Buffer): Promise<boolean> {
    const transaction = this.redis.multi().hset(key, field, chunk).eval(UNDO_UNLESS_OPEN, 1, key);
    const replies = await transaction.exec().catch((error) => {
      // EXECABORT itself does not say what was wrong.
      throw error.previousErrors?.[0] ?? error;
    });
    for (const [error] of replies!) if (error) throw error;
    return replies![1][1] === 1;
  }

  protected send<T>(command: () => Promise<T>): Promise<T> {
    return withRetries(this.redis, command);
  }
}
