import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { temporaryFolder } from './command';

/** Everything is explicit, so that no S3 client looks beyond this server for settings or credentials. */
export function s3Env(endpoint: string): Record<string, string> {
  const empty = join(temporaryFolder({ empty: '' }), 'empty');
  return {
    AWS_ENDPOINT_URL: endpoint,
    AWS_ENDPOINT_URL_S3: endpoint,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test-secret',
    AWS_REGION: 'us-east-1',
    AWS_PROFILE: '',
    AWS_CONFIG_FILE: empty,
    AWS_SHARED_CREDENTIALS_FILE: empty,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  };
}

/** The paths of the chunks in a `data://` store. */
export function chunkFiles(store: string): string[] {
  const paths = existsSync(store) ? readdirSync(store, { recursive: true, encoding: 'utf8' }) : [];
  return paths.filter((path) => path.endsWith('.chunk')).map((path) => join(store, path));
}

/** Which of `checkpoint`, `graph`, `result` and `upload` these keys or paths hold. */
export function kindsOf(keys: string[]): string[] {
  return [...new Set(keys.flatMap((key) => /\/(\w+)-\w+\.[^/]*\.chunk$/.exec(key)?.[1] ?? []))].sort();
}

/** The size of the largest value that Redis holds in any folder. */
export async function largestInRedis(redis: Redis): Promise<number> {
  const folders = await Promise.all(
    (await redis.keys('superstep:folder:*')).map((key) => redis.hvalsBuffer(key)),
  );
  return Math.max(0, ...folders.flat().map((value) => value.length));
}
