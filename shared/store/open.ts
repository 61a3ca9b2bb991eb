import type { BlobStore, StoreSettings } from './blob-store';
import { DirectoryStore } from './directory-store';
import { connectRedis } from './redis';
import { RedisStore } from './redis-store';

/** `signal` ends the wait for a Redis that does not answer. */
export async function openStore(settings: StoreSettings, signal?: AbortSignal): Promise<BlobStore> {
  return 'directory' in settings
    ? new DirectoryStore(settings.directory, settings.lasting)
    : new RedisStore(await connectRedis(settings.redisUrl, { signal }));
}
