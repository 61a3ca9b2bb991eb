import type { Redis } from 'ioredis';
import { unneededBy, type BlobStore } from './blob-store';
import { blobPath, ClosedFolderError, readChunks, writeChunks } from './chunks';
import { withRetries } from './redis';

/** The field that keeps an empty folder in being. Every chunk's field has a `#`. */
const OPEN = 'open';
const FIELDS_PER_COMMAND = 1000;

/** KEYS: the folder. ARGV: field, chunk. Returns 0, and writes nothing, unless the folder is open. */
const WRITE_IF_OPEN = `
if redis.call('EXISTS', KEYS[1]) == 0 then return 0 end
redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
return 1`;

export const folderKey = (folder: string): string => `superstep:folder:${folder}`;

/** A folder is one hash with a field for each chunk, so it expires or goes in one atomic step. */
export class RedisStore implements BlobStore {
  constructor(private readonly redis: Redis) {}

  async openFolder(folder: string): Promise<void> {
    await this.send(() => this.redis.hset(folderKey(folder), OPEN, 1));
  }

  put(folder: string, name: string, pieces: readonly Uint8Array[]): Promise<void> {
    return writeChunks(blobPath(folder, name), pieces, async (index, parts) => {
      const chunk = Buffer.concat(parts);
      const written = await this.send(() =>
        this.redis.eval(WRITE_IF_OPEN, 1, folderKey(folder), `${name}#${index}`, chunk),
      );
      if (!written) throw new ClosedFolderError(folder);
    });
  }

  get(folder: string, name: string): Promise<Buffer> {
    return readChunks(blobPath(folder, name), (index) =>
      this.send(() => this.redis.hgetBuffer(folderKey(folder), `${name}#${index}`)),
    );
  }

  async keepOnly(folder: string, names: readonly string[], epoch?: number): Promise<void> {
    const isUnneeded = unneededBy(names, epoch);
    const fields = await this.send(() => this.redis.hkeys(folderKey(folder)));
    const dropped = fields.filter((field) => field !== OPEN && isUnneeded(field.replace(/#\d+$/, '')));
    for (let start = 0; start < dropped.length; start += FIELDS_PER_COMMAND) {
      const batch = dropped.slice(start, start + FIELDS_PER_COMMAND);
      await this.send(() => this.redis.hdel(folderKey(folder), ...batch));
    }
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

  private send<T>(command: () => Promise<T>): Promise<T> {
    return withRetries(this.redis, command);
  }
}
