import pino from 'pino';
import { newRecord } from '../../../master/machine/record';
import { redisElection } from '../../../master/records/redis-records';
import { historyKey, JOBS_KEY, LEASE_KEY, SAVE } from '../../../master/records/scripts';
import { onCleanup } from '../../support/cleanup';
import { startRedis } from '../../support/redis';
import { specOf } from '../messages';

const record = newRecord('j', 'request', specOf(), 1000);
const note = (text: unknown) =>
  ({ event: 'note', note: { kind: 'info', text: String(text), worker: '' } }) as const;

async function lead(url: string) {
  const election = await redisElection(url, 600_000, pino({ level: 'silent' }));
  onCleanup(election.close);
  const records = (await election.tryToLead())!;
  onCleanup(() => records.release());
  return records;
}

test('a history keeps its newest events, however many come in one save', async () => {
  const records = await lead((await startRedis()).url);
  await records.save(
    record,
    Array.from({ length: 20_000 }, (_, index) => note(index)),
    20_000,
  );
  await records.save(record, [note('last')], 3);

  expect(await records.history('j')).toEqual([note(19_998), note(19_999), note('last')]);
});

test('a write that reaches Redis again, after a later one, changes nothing', async () => {
  const { url, client } = await startRedis();
  const records = await lead(url);
  await records.save(record, [note('first')], 10);
  await records.save(record, [note('second')], 10);
  const { master, token } = await client.hgetall(LEASE_KEY);

  const firstAgain = [master, token, 600_000, 1, 'j', 'stale', 10, JSON.stringify(note('first'))];
  expect(await client.eval(SAVE, 3, LEASE_KEY, JOBS_KEY, historyKey('j'), ...firstAgain)).toBe(1);
  expect(await records.load()).toEqual([record]);
  expect(await records.history('j')).toEqual([note('first'), note('second')]);
});

test('an old master is fenced off even when Redis lost its data and gave out the same token again', async () => {
  const { url, client } = await startRedis();
  const old = await lead(url);
  await client.flushall();
  const current = await lead(url);

  await expect(old.save(record, [], 1)).rejects.toThrow('the lease has passed');
  await old.release();
  expect(await current.load()).toEqual([]);
  expect(await client.exists(LEASE_KEY)).toBe(1);
});

test('records of another format version, or damaged ones, are left alone', async () => {
  const { url, client } = await startRedis();
  const records = await lead(url);
  await records.save(record, [], 1);
  await client.hset(JOBS_KEY, 'newer', JSON.stringify({ ...record, version: 2 }), 'damaged', '{');

  expect(await records.load()).toEqual([record]);
  expect(await client.hlen(JOBS_KEY)).toBe(3);
});
