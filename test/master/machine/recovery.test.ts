import type { Failed } from '../../../master/messages';
import { Transcript } from './transcript';

const restartOn = (workers: string, epoch = 1) => `start j/${epoch} on ${workers}`;

function report(master: Transcript, worker: string, remedy: Failed['remedy'], peer = '') {
  return master.say(worker, {
    failed: { failure: { kind: 'cluster', message: 'it broke', stack: '' }, remedy, peer },
  });
}

function end(master: Transcript, worker: string, message: string, retry: boolean) {
  const task = { job: 'j', epoch: master.job.epoch };
  return master.handle({
    type: 'taskEnded',
    task,
    worker,
    ended: { task, failure: { kind: 'job', message, stack: '' }, retry },
  });
}

describe('a lost worker', () => {
  test('has its partitions taken over at once, from the checkpoint', () => {
    const master = Transcript.running(3, { checkpointEvery: 5 });
    master.supersteps(0, 6);

    expect(master.lose('b')).toEqual([
      'stop j/0 on a,b,c',
      'store j: recovering with checkpoint a5,b5,c5',
      'store j: recovering with checkpoint a5,b5,c5',
      'open checkpoint-j',
      'open result-j',
      restartOn('a,c'),
    ]);
    expect(master.hello()).toEqual(['begin from a5,b5,c5 with partitions on a,a,c']);
    expect(master.begin!.memoryBudgetBytes).toBe(3000);
    master.supersteps(6, 6, { ms: 700 });
    expect(master.job).toMatchObject({
      state: 'JOB_STATE_RUNNING',
      supersteps: 7,
      recoveries: [
        { failedAt: 7, resumedFrom: 5, ms: 700, reason: 'worker b was lost: its connection broke' },
      ],
    });
  });

  test('in the middle of a checkpoint leaves the one before in force', () => {
    const master = Transcript.running(2, { checkpointEvery: 1 });
    master.supersteps(0, 1);
    master.all('superstep', { superstep: 2 });
    master.arrive('a', 'saved', { manifests: ['a2'] });
    master.lose('b');

    expect(master.hello()).toEqual(['begin from a1,b1 with partitions on a,a']);
  });

  test('is noticed by its silence, and its task is stopped if it comes back', () => {
    const master = Transcript.running(2);
    master.beating.delete('b');

    expect(master.wait(4900)).toEqual([]);
    expect(master.wait(100)).toEqual(expect.arrayContaining(['dismiss b', restartOn('a')]));
    expect(master.hello(['b'], 0)).toEqual(['stop j/0 on b']);
  });

  test('that was the last makes the job wait for new ones', () => {
    const master = Transcript.running(2, { checkpointEvery: 1 });
    master.supersteps(0, 1);
    master.lose('a');
    master.lose('b');

    expect(master.wait(60_000)).toEqual(['note: waiting for workers: the job needs 1 and the cluster has 0']);
    expect(master.join('c')).toEqual([]);
    expect(master.wait(1000)).toContain(restartOn('c', 2));
    expect(master.hello()).toEqual(['begin from a1,b1 with partitions on c,c']);
  });

  test('lets new workers in, but never more than there are partitions', () => {
    const master = Transcript.running(2);

    expect(master.join('c', 'd')).toEqual([]);
    expect(master.lose('a')).toContain(restartOn('b,c'));
  });
});

describe('nobody is blamed', () => {
  test('for a long superstep, though the others wait for it', () => {
    const master = Transcript.running(3);
    master.arrive('a', 'superstep');

    expect(master.wait(600_000, () => master.say('b', { stalled: { waitingFor: ['c'] } }))).toEqual([]);
  });

  test("for the master's own pause", () => {
    const master = Transcript.running(2);
    master.nowMs += 60_000;

    expect(master.handle({ type: 'tick' })).toEqual([]);
  });
});

describe('a broken stream', () => {
  test('gives way to the true cause', () => {
    const master = Transcript.running(2);
    report(master, 'a', 'REMEDY_RETRY', 'b');
    master.handle({ type: 'taskDisconnected', task: { job: 'j', epoch: 0 }, worker: 'b' });

    expect(master.wait(1000)).toEqual([]);
    end(master, 'b', 'out of memory', false);
    expect(master.job).toMatchObject({ failure: { message: 'out of memory' }, recoveries: [] });
  });

  test('to the master alone is tried again with the same workers', () => {
    const master = Transcript.running(2);
    report(master, 'a', 'REMEDY_RETRY', 'b');
    master.handle({ type: 'taskDisconnected', task: { job: 'j', epoch: 0 }, worker: 'b' });

    expect(master.wait(1500)).toContain(restartOn('a,b'));
  });

  test('between peers drops the worker that most complain of', () => {
    const master = Transcript.running(3);
    report(master, 'a', 'REMEDY_RETRY', 'c');
    report(master, 'b', 'REMEDY_RETRY', 'a');
    report(master, 'c', 'REMEDY_RETRY', 'a');

    expect(master.wait(1500)).toContain(restartOn('b,c'));
  });
});

describe('a silently cut link', () => {
  function cutBetweenAAndB() {
    const master = Transcript.running(3);
    const waits = { a: ['b'], b: ['a'], c: ['a', 'b'] };
    const stall = () =>
      Object.entries(waits).flatMap(([worker, waitingFor]) =>
        master.say(worker, { stalled: { waitingFor } }),
      );
    return { master, lines: master.wait(5000, stall) };
  }

  test('drops one of its ends from the job', () => {
    const { master, lines } = cutBetweenAAndB();

    expect(lines).toContain(restartOn('a,c'));
    expect(master.job.recoveries[0].reason).toBe('workers a and b cannot reach each other');
  });

  test('does not keep the job from that worker once it is the only one', () => {
    const { master } = cutBetweenAAndB();
    master.lose('a');

    expect(master.lose('c')).toContain(restartOn('b', 3));
  });
});

test('a worker whose job process never says hello is left out', () => {
  const master = new Transcript();
  master.join('a', 'b');
  master.submit();
  master.hello(['b']);

  expect(master.wait(30_000)).toContain(restartOn('b'));
});

test('a damaged checkpoint is dropped and the job starts from its input', () => {
  const master = Transcript.running(1, { checkpointEvery: 2 });
  master.supersteps(0, 3);
  report(master, 'a', 'REMEDY_DROP_CHECKPOINT');

  expect(master.hello()).toEqual(['begin from the input with partitions on a']);
  expect(master.job).toMatchObject({ supersteps: 0, recoveries: [{ failedAt: 4, resumedFrom: 0 }] });
});

describe('retries', () => {
  function killAfter(master: Transcript, superstep: number) {
    master.supersteps(0, superstep);
    end(master, 'a', 'killed', true);
    master.wait(5000);
    master.hello();
  }

  test('run out for a job that keeps dying at the same place', () => {
    const master = Transcript.running(1, {}, { maxRetries: 2 });
    for (const superstep of [3, 3, 3]) killAfter(master, superstep);

    expect(master.job.failure).toMatchObject({
      kind: 'cluster',
      message: 'gave up after 3 failures in a row without progress; the last: worker a: killed',
    });
  });

  test('are renewed by progress', () => {
    const master = Transcript.running(1, {}, { maxRetries: 2 });
    for (const superstep of [3, 3, 4, 4, 5, 5]) killAfter(master, superstep);

    expect(master.job).toMatchObject({ failure: null, epoch: 6 });
  });

  test('are not used up by workers that leave cleanly', () => {
    const master = Transcript.running(4, {}, { maxRetries: 1 });
    master.lose('a', true);
    master.lose('b', true);

    expect(master.lose('c', true)).toContain(restartOn('d', 3));
  });

  test('pause from the second on', () => {
    const master = Transcript.running(1);

    expect(report(master, 'a', 'REMEDY_RETRY')).toContain(restartOn('a'));
    expect(report(master, 'a', 'REMEDY_RETRY')).not.toContain(restartOn('a', 2));
    expect(master.wait(300)).toContain(restartOn('a', 2));
  });
});

test('a new master carries a job on in a new epoch, once its workers are back', () => {
  const master = Transcript.running(2, { checkpointEvery: 2 });
  master.supersteps(0, 3);

  expect(master.takeOver()).toEqual(['store j: recovering with checkpoint a2,b2']);
  expect(master.join('c')).toEqual([]);
  expect(master.join('d')).toContain(restartOn('c,d'));
  expect(master.hello()).toEqual(['begin from a2,b2 with partitions on c,d']);
});
