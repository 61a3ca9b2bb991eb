import type { BlobStore, StoreSettings } from './blob-store';
import { DirectoryStore } from './directory-store';
import { connectRedis } from './redis';
import { RedisStore } from './redis-store';

export async function openStore(settings: StoreSettings): Promise<BlobStore> {
  return 'directory' in settings
    ? new DirectoryStore(settings.directory)
    : new RedisStore(await connectRedis(settings.redisUrl));
}
