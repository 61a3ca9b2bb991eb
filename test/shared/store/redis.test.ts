import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect, type AddressInfo } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer } from 'node:tls';
import { inspect } from 'node:util';
import { ClusterError, UsageError } from '../../../shared/errors';
import { StoreUnavailableError } from '../../../shared/store/blob-store';
import { connectRedis, withRetries } from '../../../shared/store/redis';
import { RedisStore } from '../../../shared/store/redis-store';
import { parseRedisUrl } from '../../../shared/store/redis-url';
import { makeCertificates } from '../../support/certificates';
import { onCleanup } from '../../support/cleanup';
import { freePort } from '../../support/ports';
import { RedisProcess, startRedis } from '../../support/redis';
import { until } from '../../support/wait';

async function open(url: string, patienceMs?: number) {
  const store = new RedisStore(await connectRedis(url, { patienceMs }));
  onCleanup(() => store.close());
  await store.openFolder('f');
  return store;
}

const failureOf = (promise: Promise<unknown>) =>
  promise.then(
    () => 'no failure',
    (error) => error,
  );

describe('a Redis URL', () => {
  test.each([
    ['redis://cache', { host: 'cache', port: 6379, db: 0, tls: undefined }],
    [
      'redis://me:p%2Fa:s@s@[::1]:7000/3',
      { host: '::1', port: 7000, db: 3, username: 'me', password: 'p/a:s@s' },
    ],
    ['rediss://10.0.0.1/?servername=cache', { host: '10.0.0.1', tls: { servername: 'cache' } }],
    [
      'redis+sentinel://:a@one,two:5000/main/2?sentinel_password=b',
      {
        sentinels: [
          { host: 'one', port: 26379 },
          { host: 'two', port: 5000 },
        ],
        ...{ name: 'main', db: 2, password: 'a', sentinelPassword: 'b' },
      },
    ],
  ])('%s is understood', (url, options) => {
    expect(parseRedisUrl(url).options).toMatchObject(options);
  });

  test.each([
    'hunter2',
    'http://:hunter2@cache',
    'redis://:hunter2/x@cache',
    'redis://me:123?hunter2@cache',
    'redis://:hunter2%@cache',
    'redis://:hunter2@cache:99999',
    'redis://:hunter2@cache/first',
    'redis://:hunter2@cache?ca=file',
    'rediss://:hunter2@cache?ca=/no/such/file',
    'redis+sentinel://:hunter2@one,two',
  ])('%s is refused without being repeated', (url) => {
    expect(() => parseRedisUrl(url)).toThrow(UsageError);
    expect(() => parseRedisUrl(url)).not.toThrow(/hunter2/);
  });
});

test('the right password gets in; a wrong or missing one is named, but never shown', async () => {
  const { port } = await RedisProcess.start([
    'requirepass right/pass',
    'user app on >other ~superstep:* +@all',
  ]);
  await open(`redis://:right%2Fpass@127.0.0.1:${port}/1`);
  await open(`redis://app:other@127.0.0.1:${port}`);
  for (const credentials of [':hunter2@', '']) {
    const error = await failureOf(open(`redis://${credentials}127.0.0.1:${port}`));
    expect(error.message).toBe(`Redis at 127.0.0.1:${port} refused the login: check the URL's password`);
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  }
});

test.each([
  ['a user may not run INFO', 'user app on >secret ~superstep:* +@all -@dangerous', 'app:secret@'],
  ['INFO is turned off', 'rename-command INFO ""', ''],
])('the store works, and prints nothing, when %s', async (_, setting, credentials) => {
  const { port } = await RedisProcess.start([setting]);
  const warn = jest.spyOn(console, 'warn');
  onCleanup(() => warn.mockRestore());
  const store = await open(`redis://${credentials}127.0.0.1:${port}`, 1000);
  await store.put('f', 'blob', [Buffer.from('kept')]);
  expect(String(await store.get('f', 'blob'))).toBe('kept');
  expect(warn).not.toHaveBeenCalled();
});

test('TLS sends a host name but never an address, and checks the certificate for either', async () => {
  const { ca, cert, key } = makeCertificates();
  const redis = await RedisProcess.start();
  let sentName: unknown;
  const gateway = createServer({ cert: readFileSync(cert), key: readFileSync(key) }, (socket) => {
    sentName = socket.servername;
    pipeline(socket, connect(redis.port, '127.0.0.1'), socket, () => {});
  });
  await once(gateway.listen(0, '127.0.0.1'), 'listening');
  onCleanup(() => void gateway.close());
  const nameSentTo = async (host: string, settings = '') => {
    await open(`rediss://${host}:${(gateway.address() as AddressInfo).port}?ca=${ca}${settings}`);
    return sentName;
  };

  expect(await nameSentTo('localhost')).toBe('localhost');
  expect(await nameSentTo('127.0.0.1')).toBe(false);
  expect(await nameSentTo('127.0.0.1', '&servername=superstep.test')).toBe('superstep.test');
  expect(await nameSentTo('localhost', '&servername=127.0.0.1')).toBe(false);
  await expect(nameSentTo('localhost', '&servername=127.0.0.2')).rejects.toThrow(/TLS .* 127\.0\.0\.2/);
});

test('a script that meets a replica is retried, and not taken to be refused', async () => {
  const { url, client } = await startRedis();
  const redis = await connectRedis(url);
  onCleanup(() => redis.disconnect());
  await client.replicaof('127.0.0.1', await freePort());

  const replies: string[] = [];
  const write = () =>
    redis.eval("return redis.call('SET', KEYS[1], 1)", 1, 'key').catch(async (error) => {
      replies.push(error.message);
      await client.replicaof('NO', 'ONE');
      throw error;
    });
  expect(await withRetries(redis, write)).toBe('OK');
  expect(replies[0]).toMatch('READONLY');
});

test('a database that does not exist is refused, and not swapped for another', async () => {
  const { url } = await startRedis();
  await expect(open(`${url}/99`)).rejects.toThrow(/DB index is out of range/);
});

test('a Redis that is set to evict is refused', async () => {
  const { url, client } = await startRedis();
  await client.config('SET', 'maxmemory-policy', 'volatile-lru');
  await expect(open(url)).rejects.toThrow(/set to evict keys \(volatile-lru\).*noeviction/);
});

test('a full Redis is named as the cause, and can still be read and emptied', async () => {
  const { url, client } = await startRedis();
  const store = await open(url);
  await store.put('f', 'small', [Buffer.from('kept')]);
  await client.config('SET', 'maxmemory', '1');

  const error = await failureOf(store.put('f', 'big', [randomBytes(2 ** 22)]));
  expect(error.constructor).toBe(ClusterError);
  expect(error.message).toMatch(/is full: raise its maxmemory/);
  expect(String(await store.get('f', 'small'))).toBe('kept');
  await store.removeFolder('f');
  expect(await client.dbsize()).toBe(0);
});

test('a Redis that stays away is reported as unavailable, with the reason', async () => {
  const port = await freePort();
  const error = await failureOf(open(`redis://:hunter2@127.0.0.1:${port}`, 300));
  expect(error).toBeInstanceOf(StoreUnavailableError);
  expect(error.message).toBe(
    `Redis at 127.0.0.1:${port} does not answer: connect ECONNREFUSED 127.0.0.1:${port}`,
  );
});

test('a write outlasts a restart of Redis, and a store that gave up works again afterwards', async () => {
  const redis = await RedisProcess.start(['appendonly yes', 'appendfsync always']);
  const [patient, hasty] = [await open(redis.url), await open(redis.url, 200)];
  const bytes = randomBytes(3 * 2 ** 20);

  redis.process.signal('SIGSTOP');
  const writing = patient.put('f', 'blob', [bytes]);
  await redis.kill();
  await expect(hasty.get('f', 'blob')).rejects.toThrow(StoreUnavailableError);
  await redis.restart();
  await writing;

  const blob = await until('it has reconnected', () => hasty.get('f', 'blob').catch(() => undefined));
  expect(blob.equals(bytes)).toBe(true);
});
