import { Transcript } from './transcript';

test('a checkpoint is committed once all have saved, and only then is the one before dropped', () => {
  const master = Transcript.running(2, { checkpointEvery: 1 });
  master.supersteps(0, 1);

  expect(master.all('superstep', { superstep: 2 })[0]).toBe('release 5, 2 active, checkpoint');
  expect(master.arrive('a', 'saved', { manifests: ['a2'], blobs: ['edges'], bytesWritten: 10 })).toEqual([]);
  expect(master.arrive('b', 'saved', { manifests: ['b2'], bytesWritten: 5 })).toEqual([
    'store j: running with checkpoint a2,b2',
    'keep only edges,a2,b2 in checkpoint-j',
    'release 6',
  ]);
  expect(master.events.at(-1)).toMatchObject({ checkpoint: { run: 0, superstep: 2, bytes: 15 } });
});

test('a fixed interval gives a checkpoint at each multiple, but none when the run stops', () => {
  const master = Transcript.running(1, { checkpointEvery: 5 });

  expect(master.supersteps(0, 19)).toEqual([5, 10, 15]);
  expect(master.all('superstep', { superstep: 20, activeMessages: 0 })[0]).toMatch(/stop$/);
});

test('a job made of actions gets checkpoints too', () => {
  const master = Transcript.running(1, { checkpointEvery: 2 });

  expect([1, 2, 3].flatMap(() => master.all('action'))).toEqual([
    'release 2',
    'release 3',
    'release 4, checkpoint',
  ]);
});

test('an action before a run does not shift or double its checkpoints', () => {
  const master = Transcript.running(1, { checkpointEvery: 10 });
  master.all('action');

  expect(master.supersteps(0, 25)).toEqual([10, 20]);
});

test('runs that are all shorter than the interval get checkpoints too', () => {
  const master = Transcript.running(1, { checkpointEvery: 5 });

  expect([0, 1, 2, 3, 4].map(() => master.supersteps(0, 2))).toEqual([[], [], [0], [], [0]]);
});

test('cheap checkpoints come a second apart', () => {
  expect(Transcript.running(1).supersteps(0, 14, { ms: 200 })).toEqual([4, 9, 14]);
});

test.each([
  ['as fast as assumed', 30e6, 300],
  ['ten times slower than assumed', 30e6, 3000],
  ['slow however little is written', 1000, 500],
])('with a store that is %s, checkpoints take about 7%% of the time', (_name, unsavedBytes, savingMs) => {
  const checkpoints = Transcript.running(1).supersteps(0, 399, { ms: 1000, unsavedBytes, savingMs });

  const share = (checkpoints.length * savingMs) / 400_000;
  expect(share).toBeGreaterThan(0.06);
  expect(share).toBeLessThan(0.072);
});

test('a job that is short beside its checkpoint takes none', () => {
  expect(Transcript.running(2).supersteps(0, 19, { ms: 200, unsavedBytes: 100e6 })).toEqual([]);
});
