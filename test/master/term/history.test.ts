import { newRecord } from '../../../master/machine/record';
import { History } from '../../../master/term/history';
import type { WatchEvent } from '../../../master/view';
import { specOf } from '../messages';

const MIB = 'x'.repeat(2 ** 20);
const ended: WatchEvent = {
  event: 'job',
  job: { ...newRecord('j', '', specOf(), 0).job, state: 'JOB_STATE_SUCCEEDED' },
};

const superstep = (superstep: number, aggregatorsJson = ''): WatchEvent => ({
  event: 'superstep',
  superstep: { run: 0, superstep, activeMessages: 0, ms: 0, bytesSent: 0, workers: [], aggregatorsJson },
});

async function batchesOf(history: History) {
  const batches = [];
  for await (const batch of history.watch([])) batches.push(batch);
  return batches;
}

test('a watcher gets many quick supersteps in one batch, and only the newest progress', async () => {
  const history = new History();
  const watcher = history.watch([]);
  const first = watcher.next();
  for (let i = 0; i < 100; i++) {
    history.add(superstep(i));
    history.add({ event: 'progress', progress: { phase: 'writing', done: i, total: 99 } });
    await Promise.resolve();
  }

  expect((await first).value).toHaveLength(100);
  expect((await watcher.next()).value).toMatchObject([{ progress: { done: 99 } }]);
});

test('a watch that is aborted while it waits ends', async () => {
  const gone = new AbortController();
  const next = new History().watch([gone.signal]).next();
  gone.abort();

  expect((await next).done).toBe(true);
});

test('a history that outgrows its bound drops its oldest events and says so', async () => {
  const history = new History();
  for (let i = 0; i < 100; i++) history.add(superstep(i, MIB));
  history.add(ended);

  const batches = await batchesOf(history);
  const [warning, ...kept] = batches.flat().slice(0, -1);
  expect(kept.length).toBeLessThanOrEqual(64);
  expect(warning.note.text).toBe(`${100 - kept.length} earlier events are no longer kept`);
  expect(kept.at(-1).superstep.superstep).toBe(99);
  expect(Math.max(...batches.map((batch) => batch.length))).toBe(1);
});

test('a flood of console output is cut off, and costs no superstep', async () => {
  const history = new History([superstep(0)]);
  for (let i = 0; i < 100; i++) history.add({ event: 'note', note: { kind: 'log', text: MIB, worker: 'a' } });
  history.add(superstep(1));
  history.add(ended);

  const kinds = (await batchesOf(history)).flat().map(({ event, note }) => note?.kind ?? event);
  expect(kinds).toEqual(['superstep', ...Array(32).fill('log'), 'warning', 'superstep', 'job']);
});
