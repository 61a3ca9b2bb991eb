import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { joinStore, openStore } from '../../../shared/store/open';
import { storeLocation } from '../../../shared/store/outside/objects';
import { onCleanup } from '../../support/cleanup';
import { temporaryFolder } from '../../support/command';
import { startRedis } from '../../support/redis';

test.each([
  ['data://', 'data://'],
  ['data:///a//b/./', 'data://a/b'],
  ['s3://bucket/', 's3://bucket'],
  ['redis', 'redis'],
])('--store %s is %s', (given, location) => expect(storeLocation(given)).toBe(location));

test.each(['/mnt/store', 'gs://bucket', 's3://', 'data://a/../..'])('--store %s is refused', (given) =>
  expect(() => storeLocation(given)).toThrow(/^--store /),
);

test('processes that start together agree on one folder', async () => {
  const settings = {
    redisUrl: (await startRedis()).url,
    outside: { location: 'data://', dataDir: temporaryFolder() },
  };
  await Promise.all([1, 2, 3, 4].map(() => joinStore(settings)));
  expect(readdirSync(settings.outside.dataDir)).toEqual([
    expect.stringMatching(/^_superstep-1-[\da-f]{16}$/),
  ]);
});

test('version 1 of the layout stays readable, and a later one is refused', async () => {
  const { url, client } = await startRedis();
  // The checksum is Python's zlib.crc32 of b'pinned/blob#0' and all that follows it here.
  const chunk = Buffer.from('68535652' + '01000000' + '0000000000000040' + '6869', 'hex');
  const dataDir = temporaryFolder({ [join('store', '_superstep-1-abc', 'pinned.blob.0.chunk')]: chunk });
  await client.hset('superstep:folder:pinned', 'open', 1, 'blob#at', 'data://store');
  await client.hset('superstep:stores', 'data://store', JSON.stringify({ version: 1, id: 'abc', dataDir }));
  const store = await openStore({ redisUrl: url, outside: {} });
  onCleanup(() => store.close());
  expect(String(await store.get('pinned', 'blob'))).toBe('hi');

  await client.hset('superstep:stores', 'data://store', JSON.stringify({ version: 2 }));
  await expect(store.get('pinned', 'blob')).rejects.toThrow(/has format 2, .* upgrade it/);
});
