import { status } from '@grpc/grpc-js';
import { JOBS_KEY, LEASE_KEY, TOKEN_KEY } from '../../master/records/scripts';
import { RedisProcess, startRedis, testClient } from '../support/redis';
import { until } from '../support/wait';
import { health, leads, startTestMaster } from './fakes';

const superstepsOf = (events) => events.flatMap(({ superstep }) => superstep?.superstep ?? []);

test('a standby refuses calls, then carries a job on from its checkpoint with its history', async () => {
  const store = { redisUrl: (await startRedis()).url };
  const first = await startTestMaster({ store });
  const standby = await startTestMaster({ store });
  const worker = await first.join();
  const { id } = await first.submit({ checkpointEvery: 2 }, 'request');
  const interrupted = first.watch(id).catch(({ code }) => code);
  await (await worker.task()).supersteps(0, 3);

  expect(await health(standby.address)).toBe('NOT_SERVING');
  await expect(standby.status(id)).rejects.toMatchObject({ code: status.UNAVAILABLE });
  await expect(standby.join()).rejects.toMatchObject({ code: status.UNAVAILABLE });

  await first.close();
  expect(await interrupted).toBe(status.UNAVAILABLE);
  await leads(standby);
  const task = await (await standby.join('b')).task();
  expect(task).toMatchObject({ id: { job: id, epoch: 1 }, begin: { checkpoint: ['0-2'] } });
  await task.supersteps(3, 4);
  await task.finish();

  const events = await standby.watch(id);
  expect(superstepsOf(events)).toEqual([0, 1, 2, 3, 4]);
  expect(events.at(-1).job).toMatchObject({ supersteps: 5, recoveries: [{ resumedFrom: 2 }] });
  expect((await standby.submit({ checkpointEvery: 2 }, 'request')).id).toBe(id);
});

test('history and results outlive a restart, and expire without leaving a key', async () => {
  const { url, client } = await startRedis();
  const first = await startTestMaster({ store: { redisUrl: url } });
  const worker = await first.join();
  const edges = [await first.upload('edges.csv', Buffer.from('1,2'))];
  const { id } = await first.submit({ input: { edges }, checkpointEvery: 1 });
  const task = await worker.task();
  await task.supersteps(0, 2);
  await task.finish();
  const events = await first.watch(id);
  await first.close();

  const second = await startTestMaster({ store: { redisUrl: url } });
  expect(await second.watch(id)).toEqual(events);
  expect((await second.results(id))[0].rows).toMatchObject([{ id: '1', number: 0.5 }]);
  await second.close();

  const third = await startTestMaster({ store: { redisUrl: url }, retentionMs: 1 });
  await until('the record is gone', async () => !(await client.exists(JOBS_KEY)));
  await expect(third.status(id)).rejects.toMatchObject({ code: status.NOT_FOUND });
  expect((await client.keys('*')).sort()).toEqual([LEASE_KEY, TOKEN_KEY]);
});

test('a master that has not noticed that it is deposed can commit no checkpoint', async () => {
  const { url, client } = await startRedis();
  const settings = { store: { redisUrl: url }, leaseMs: 600_000 };
  const deposed = await startTestMaster(settings);
  const worker = await deposed.join();
  await deposed.submit({ checkpointEvery: 2 });
  const task = await worker.task();
  await task.supersteps(0, 3);
  await client.del(LEASE_KEY);
  const successor = await startTestMaster(settings);
  const { begin } = await (await successor.join('b')).task();
  const stored = await client.hgetall(JOBS_KEY);

  await expect(task.supersteps(4, 4)).rejects.toMatchObject({ code: status.UNAVAILABLE });
  expect(begin.checkpoint).toEqual(['0-2']);
  expect(await client.hgetall(JOBS_KEY)).toEqual(stored);
  expect(await health(deposed.address)).toBe('NOT_SERVING');
});

describe('when Redis restarts', () => {
  async function jobWithoutRedis(leaseMs: number) {
    const redis = await RedisProcess.start(['appendonly yes', 'appendfsync always']);
    const master = await startTestMaster({ store: { redisUrl: redis.url }, leaseMs });
    const worker = await master.join();
    const { id } = await master.submit({ checkpointEvery: 2 });
    const task = await worker.task();
    await task.supersteps(0, 2);
    await redis.kill();
    return { redis, master, id, task };
  }

  test('within the lease, the job goes on in the same epoch', async () => {
    const { redis, master, id, task } = await jobWithoutRedis(30_000);
    await task.supersteps(3, 3);
    const finished = task.finish();
    await redis.restart();
    await finished;

    expect((await master.watch(id)).at(-1).job).toMatchObject({ state: 'JOB_STATE_SUCCEEDED', epoch: 0 });
  });

  test('after the lease, the master has stood down, and resumes from the checkpoint', async () => {
    const { redis, master, task } = await jobWithoutRedis(2000);

    await expect(task.stream.next('release')).rejects.toMatchObject({ code: status.UNAVAILABLE });
    expect(await health(master.address)).toBe('NOT_SERVING');
    await redis.restart();
    await leads(master);
    expect((await (await master.join('b')).task()).begin.checkpoint).toEqual(['0-2']);
  });
});

test('with a full Redis a master still leads, and tells a job why it failed', async () => {
  const redis = await RedisProcess.start();
  await testClient(redis.url).config('SET', 'maxmemory', '1');
  const master = await startTestMaster({ store: { redisUrl: redis.url } });
  await master.join();
  const { id } = await master.submit();

  expect((await master.watch(id)).at(-1).job.failure.message).toContain('is full');
  await expect(master.upload('edges.csv')).rejects.toMatchObject({ code: status.RESOURCE_EXHAUSTED });
});

test("a local run shares a cluster's Redis without its lease, and leaves nothing in it", async () => {
  const { url, client } = await startRedis();
  const cluster = await startTestMaster({ store: { redisUrl: url } });
  const local = await startTestMaster({ store: { redisUrl: url }, ephemeral: true });
  const worker = await local.join();
  await local.submit({ input: { edges: [await local.upload('edges.csv', Buffer.from('1,2'))] } });
  await (await worker.task()).finish();
  await local.submit({ checkpointEvery: 1 });
  await (await worker.task()).supersteps(0, 1);
  // Had it been killed, its keys would expire.
  const keys = (await client.keys('*')).filter((key) => key !== TOKEN_KEY);
  expect(await Promise.all(keys.map((key) => client.pttl(key)))).not.toContain(-1);
  await local.close();

  expect((await cluster.call('list', {})).jobs).toEqual([]);
  expect((await client.keys('*')).sort()).toEqual([LEASE_KEY, TOKEN_KEY]);
});
