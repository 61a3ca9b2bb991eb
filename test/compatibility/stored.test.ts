import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parquetReadObjects } from 'hyparquet';
import type { Client } from '../../index';
import { startCluster, type TestCluster } from '../support/cluster';
import { REPOSITORY, temporaryFolder } from '../support/command';
import { startRedis } from '../support/redis';
import {
  HALF_RUN,
  MASTER_ARGS,
  QUEUED,
  restore,
  resultOf,
  runRelease,
  show,
  type LeftInRedis,
} from './left-in-redis';
import { askedOfRelease } from './release';

jest.setTimeout(600_000);

let left: LeftInRedis;
let cluster: TestCluster;
let client: Client;

beforeAll(async () => {
  const redis = await startRedis();
  // An older Redis cannot restore what a newer one dumped.
  const [, version] = /redis_version:(\S+)/.exec(await redis.client.info('server'));
  left = await askedOfRelease(`redis-${version}`, runRelease);
  await restore(redis.client, left.keys);
  // Not as many as the release had, so that partitions change hands.
  cluster = await startCluster({ redisUrl: redis.url, workers: 1, masterArgs: MASTER_ARGS });
  client = require(REPOSITORY).connect(cluster.address, { token: cluster.token });
});

afterAll(() => client?.close());

test('jobs that had ended keep their status, their history and their result', async () => {
  const states = Object.values(left.ended).map(({ status }) => status.state);
  expect(states).toEqual([...Array(14).fill('succeeded'), 'failed', 'cancelled']);
  expect((await client.jobs()).map(({ id }) => id)).toEqual(expect.arrayContaining(Object.keys(left.ended)));
  for (const [id, shown] of Object.entries(left.ended))
    expect(await show(cluster, client, id)).toMatchObject(shown);
});

test('a stored result, which has no column types, is written as typed Parquet', async () => {
  const [id, { result }] = Object.entries(left.ended).find(([, { result }]) =>
    /^id,value\n\d+,\d/.test(result),
  );
  const out = join(temporaryFolder(), 'out.parquet');
  expect(await cluster.run(['results', id, '--out', out])).toMatchObject({ status: 0 });
  const rows = result
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  expect(await parquetReadObjects({ file: new Uint8Array(readFileSync(out)).buffer })).toEqual(
    rows.map(([vertex, value]) => ({ id: BigInt(vertex), value: Number(value) })),
  );
});

test.each(Object.keys(HALF_RUN))('the half-run job "%s" goes on to the same bytes', async (name) => {
  const { id, twin } = left.halfRun[name];
  expect(await resultOf(cluster, id)).toBe(left.ended[twin].result);
  if (name === 'builtins') return;

  const { recoveries, supersteps } = await client.job(id).report();
  expect(recoveries.map(({ resumedFrom }) => resumedFrom)).toEqual([name === 'actions' ? 0 : 5]);
  const steps = (all: { run: number; superstep: number }[]) =>
    all.map(({ run, superstep }) => [run, superstep]);
  expect(steps(supersteps)).toEqual(
    steps(left.ended[twin].events.filter((event) => event.type === 'superstep')),
  );
});

test('a job that was queued runs from its uploads', async () => {
  const { id, twin } = left.queued;
  expect(await resultOf(cluster, id)).toBe(left.ended[twin].result);
});

test('a request id still belongs to its job', async () => {
  await expect(client.submit({ ...QUEUED, params: { source: 6 }, requestId: 'queued' })).rejects.toThrow(
    left.queued.id,
  );
});

test.each(['/', '/healthz', '/readyz', '/metrics'])('the master still serves %s', async (route) => {
  const response = await fetch(`http://${cluster.masters[0].httpAddress}${route}`);
  await response.body.cancel();
  expect(response.status).toBe(200);
});
