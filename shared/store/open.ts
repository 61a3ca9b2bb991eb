import { once } from 'node:events';
import type { BlobStore, StoreSettings } from './blob-store';
import { DirectoryStore } from './directory-store';
import { SplitStore } from './outside/split-store';
import { connectRedis } from './redis';
import { RedisStore } from './redis-store';

/** `signal` ends the wait for a Redis that does not answer. */
export async function openStore(settings: StoreSettings, signal?: AbortSignal): Promise<BlobStore> {
  if ('directory' in settings) return new DirectoryStore(settings.directory, settings.lasting);
  const redis = await connectRedis(settings.redisUrl, { signal });
  return settings.outside ? new SplitStore(redis, settings.outside) : new RedisStore(redis);
}

/** For a process that starts: throws unless it can use the store, and makes its `--store` the cluster's. */
export async function joinStore(settings: StoreSettings, signal?: AbortSignal): Promise<void> {
  const store = await openStore(settings, signal);
  try {
    if (store instanceof SplitStore && !signal?.aborted)
      await Promise.race([store.join(), ...(signal ? [once(signal, 'abort')] : [])]);
  } finally {
    await store.close();
  }
}
