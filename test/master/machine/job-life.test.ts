import { arrivalOf } from '../messages';
import { Transcript } from './transcript';

test('a job is stored, started, led through its barriers and tidied away', () => {
  const master = new Transcript();
  master.join('a', 'b');

  expect(master.submit({ partitions: 3 })).toEqual([
    'store j: queued',
    'store j: loading',
    'open checkpoint-j',
    'open result-j',
    'start j/0 on a,b',
  ]);
  expect(master.hello(['b'])).toEqual([]);
  expect(master.hello(['a'])).toEqual(['begin from the input with partitions on a,b,a']);
  expect(master.all('opened')).toEqual(['store j: loading', 'release 0']);
  master.wait(300);
  expect(master.all('loaded', { vertices: 3, edges: 4, mirrors: 6 })).toEqual([
    'store j: running',
    'release 1',
  ]);

  expect(master.arrive('a', 'superstep', { activeMessages: 2 })).toEqual([]);
  expect(master.arrive('b', 'superstep', { activeMessages: 3 })).toEqual([
    'release 2, 5 active',
    'show superstep',
  ]);
  master.wait(500);
  expect(master.all('superstep', { superstep: 1, activeMessages: 0 })).toEqual([
    'release 3, stop',
    'show superstep',
  ]);

  expect(master.all('computed')).toEqual(['store j: writing', 'release 4']);
  master.wait(200);
  expect(master.all('finished', { blobs: ['rows'] })).toEqual([
    'release 5',
    'store j: succeeded',
    'remove checkpoint-j',
  ]);
  expect(master.job).toMatchObject({
    vertices: 6,
    edges: 8,
    mirrorsPerVertex: 2,
    supersteps: 2,
    loadMs: 300,
    computeMs: 500,
    outputMs: 200,
    stoppedBy: 'converged',
    recoveries: [],
  });
});

test.each([
  ['goes on while a vertex is awake', { activeMessages: 0, awake: 1 }, 'release 2'],
  ['stops at its cap though messages wait', { activeMessages: 2, last: true }, 'release 2, 4 active, stop'],
])('a run %s', (_name, fields, release) => {
  expect(Transcript.running(2).all('superstep', fields)[0]).toBe(release);
});

test('a run goes on if only one task has messages', () => {
  const master = Transcript.running(2);
  master.arrive('a', 'superstep', { activeMessages: 0 });

  expect(master.arrive('b', 'superstep', { activeMessages: 1 })[0]).toBe('release 2, 1 active');
});

test('repeated arrivals, and those of strangers and old epochs, pass no barrier', () => {
  const master = Transcript.running(2);
  master.join('d');
  master.lose('b');
  master.hello();
  master.all('opened');

  expect(master.arrive('d', 'loaded')).toEqual([]);
  expect(master.arrive('d', 'loaded')).toEqual([]);
  expect(master.arrive('b', 'loaded')).toEqual([]);
  expect(master.say('a', { arrive: arrivalOf(0, 'opened') })).toEqual([]);
  expect(master.say('a', { arrive: arrivalOf(1, 'loaded') }, 0)).toEqual([]);
  expect(master.arrive('a', 'loaded')).toEqual(['store j: running', 'release 1']);
});

test.each([
  ['an action', 'action', {}],
  ['the end of the job', 'computed', {}],
  ['superstep 0 of Pregel run 1', 'superstep', { run: 1 }],
  ['the last allowed superstep 0 of Pregel run 0', 'superstep', { last: true }],
] as const)(
  'a task that reaches %s instead of a superstep shows a nondeterministic job',
  (place, kind, fields) => {
    const master = Transcript.running(3);
    master.arrive('a', 'superstep');

    expect(master.arrive('b', kind, fields)).toEqual([
      'stop j/0 on a,b,c',
      'store j: failed',
      'remove checkpoint-j',
      'remove result-j',
    ]);
    expect(master.job.failure!.kind).toBe('job');
    expect(master.job.failure!.message).toContain(
      `not deterministic: one worker reached superstep 0 of Pregel run 0 and another ${place}.`,
    );
  },
);

test('workers that see different input files fail the job', () => {
  const master = new Transcript();
  master.join('a', 'b');
  master.submit();
  master.hello();
  master.arrive('a', 'opened', { inputFingerprint: 'old' });
  master.arrive('b', 'opened', { inputFingerprint: 'new' });

  expect(master.job.failure).toMatchObject({
    kind: 'input',
    message: expect.stringContaining('different input'),
  });
});

test('an input that changed before a replay fails the job, also under a new master', () => {
  const master = Transcript.running(1);
  master.takeOver();
  master.join('b');
  master.hello();
  master.all('opened', { inputFingerprint: 'changed' });

  expect(master.job.failure).toMatchObject({ kind: 'input', message: expect.stringContaining('changed') });
});

test("the job's own failure is passed on whole and not retried", () => {
  const master = Transcript.running(2);
  const failure = { kind: 'job', message: 'boom', stack: 'at job.ts:3' };

  expect(master.say('b', { failed: { failure, remedy: 'REMEDY_UNSPECIFIED', peer: '' } })).toContain(
    'stop j/0 on a,b',
  );
  expect(master.job).toMatchObject({ state: 'JOB_STATE_FAILED', failure, epoch: 0 });
});

test('a timeout counts from the submit, time in the queue included', () => {
  const master = new Transcript();
  master.submit({ timeoutSeconds: 2.5 });
  master.wait(1000);
  master.join('a');
  master.wait(1400);

  expect(master.job.state).toBe('JOB_STATE_LOADING');
  expect(master.wait(100)).toContain('stop j/0 on a');
  expect(master.job.failure).toMatchObject({
    kind: 'timeout',
    message: 'the job ran past its timeout of 2.5 s',
  });
});

test('a cancel stops the tasks, and changes nothing about a job that has ended', () => {
  const [running, finished] = [Transcript.running(2), Transcript.running(2)];
  finished.finish();

  expect(running.cancel().slice(0, 2)).toEqual(['stop j/0 on a,b', 'store j: cancelled']);
  expect(running.cancel()).toEqual([]);
  expect(finished.cancel()).toEqual([]);
});

test("progress is the sum of each task's latest share", () => {
  const master = Transcript.running(2);
  master.say('a', { progress: { phase: 'loading', done: 9, total: 9 } });
  master.say('b', { progress: { phase: 'writing', done: 1, total: 10 } });
  expect(master.events.at(-1)).toMatchObject({ progress: { phase: 'writing', done: 1, total: 10 } });

  master.say('a', { progress: { phase: 'writing', done: 5, total: 20 } });
  master.say('b', { progress: { phase: 'writing', done: 2, total: 10 } });
  expect(master.events.at(-1)).toMatchObject({ progress: { phase: 'writing', done: 7, total: 30 } });
});
