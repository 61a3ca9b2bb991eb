import { registerOf } from '../messages';
import { Transcript } from './transcript';

const leaving = (master: Transcript, worker: string) => master.handle({ type: 'workerLeaving', worker });

/** The worker of each partition in the epoch that is about to begin. */
const holders = (master: Transcript) => master.hello().join().split(' on ')[1];

/** Ends a superstep that took so long to compute, and then the checkpoint that must follow it. */
function checkpointAfter(master: Transcript, superstep: number, computeMs: number): string[] {
  master.all('superstep', { superstep, time: { computeMs } });
  return master.save(superstep);
}

describe('a worker that hands over', () => {
  test('is let go after a checkpoint at the next barrier, however rare checkpoints are', () => {
    const master = Transcript.running(2, { checkpointEvery: 1_000_000 }, { maxRetries: 0 });
    master.supersteps(0, 6);
    expect(leaving(master, 'b')).toEqual([]);
    expect(master.all('superstep', { superstep: 7 })).toContain('release 9, 2 active, checkpoint');
    expect(master.save(7)).toEqual([
      'store j: running with checkpoint a7,b7',
      'keep only a7,b7 in checkpoint-j',
      'stop j/0 on a,b',
      'store j: running with checkpoint a7,b7',
      'store j: running with checkpoint a7,b7',
      'open checkpoint-j',
      'open result-j',
      'start j/1 on a',
      'dismiss b',
    ]);
    expect(master.hello()).toEqual(['begin from a7,b7 with partitions on a,a']);
    master.supersteps(8, 8, { ms: 300 });
    expect(master.job).toMatchObject({
      supersteps: 9,
      recoveries: [],
      moves: [{ run: 0, superstep: 7, reason: 'worker b handed over', ms: 300 }],
    });
    expect(master.events.filter(({ event }) => event === 'move')).toHaveLength(1);
  });

  test('goes at once if it is idle, and gets no job while it waits', () => {
    const master = Transcript.running(3, { workers: 2 });
    expect(leaving(master, 'c')).toEqual(['dismiss c']);
    leaving(master, 'b');
    expect(master.submit({}, 'k')).toContain('start k/0 on a');
  });

  test('does not wait for a load, which begins again', () => {
    const master = new Transcript();
    master.join('a', 'b');
    master.wait(2000);
    master.submit();
    master.hello();
    master.all('opened');
    expect(leaving(master, 'a').slice(-2)).toEqual(['start j/1 on b', 'dismiss a']);
    expect(master.job).toMatchObject({
      state: 'JOB_STATE_LOADING',
      recoveries: [],
      moves: [{ superstep: 0 }],
    });
  });

  test('waits out the last superstep of a run, which no checkpoint can follow', () => {
    const master = Transcript.running(2);
    leaving(master, 'b');
    expect(master.all('superstep', { last: true })).toContain('release 2, 2 active, stop');
    expect(master.all('action')).toEqual(['release 3, checkpoint']);
    expect(master.save(0)).toContain('dismiss b');
  });

  test('finishes writing the output', () => {
    const master = Transcript.running(2);
    master.all('computed');
    expect(leaving(master, 'b')).toEqual([]);
    expect(master.all('finished').at(-1)).toBe('dismiss b');
    expect(master.job).toMatchObject({ state: 'JOB_STATE_SUCCEEDED', epoch: 0 });
  });

  test('as the only one, saves the end of its leeway, and the job waits for another', () => {
    const master = Transcript.running(1, { checkpointEvery: 1000 });
    master.supersteps(0, 0);
    leaving(master, 'a');
    master.pass(1, 40);
    expect(master.supersteps(41, 41)).toEqual([41]);
    expect(master.wait(4000)).toEqual(['note: waiting for workers: the job needs 1 and the cluster has 0']);
    master.join('b');
    expect(master.hello()).toEqual(['begin from a41 with partitions on b']);
  });

  test('uses up no retry if it is killed before it is done', () => {
    const master = Transcript.running(2, {}, { maxRetries: 0 });
    leaving(master, 'b');
    expect(master.lose('b')).toContain('start j/1 on a');
    expect(master.job).toMatchObject({ moves: [], recoveries: [{ reason: 'worker b left' }] });
  });
});

describe('a worker that joins', () => {
  function joined(spec = {}, workers = 1): Transcript {
    const master = Transcript.running(workers, { partitions: 4, checkpointEvery: 1, ...spec });
    master.supersteps(0, 0);
    master.join('x');
    master.wait(1000);
    return master;
  }

  test('takes a share at the first checkpoint by which it would have saved more than a move costs', () => {
    const master = joined();
    expect(checkpointAfter(master, 1, 1900).at(-1)).toMatch(/^release/);
    expect(checkpointAfter(master, 2, 200).at(-1)).toBe('start j/1 on a,x');
    expect(holders(master)).toBe('a,a,x,x');
    expect(master.job).toMatchObject({
      partitions: 4,
      recoveries: [],
      moves: [{ superstep: 2, reason: 'worker x took a share' }],
    });
  });

  test('has to pay for a move with the work since the last one', () => {
    const master = joined();
    checkpointAfter(master, 1, 60_000);
    master.hello();
    master.join('y', 'z');
    master.wait(1000);
    expect(checkpointAfter(master, 2, 1000).at(-1)).toMatch(/^release/);
    checkpointAfter(master, 3, 2000);
    expect(holders(master)).toBe('a,y,x,z');
  });

  test.each([
    ['has a thread for each partition', () => joined({ partitions: 0 })],
    ['has as many workers as it asked for', () => joined({ workers: 1 })],
    ['would leave its busiest thread as busy', () => joined({}, 2)],
  ])('is left idle by a job that %s', (_, start) => {
    expect(checkpointAfter(start(), 1, 60_000).at(-1)).toMatch(/^release/);
  });

  test('is left idle by a job of very short supersteps', () => {
    const master = joined({ checkpointEvery: 2000 });
    for (let superstep = 1; superstep < 2000; superstep++)
      master.all('superstep', { superstep, time: { computeMs: 3 } });
    expect(checkpointAfter(master, 2000, 3).at(-1)).toMatch(/^release/);
  });

  test('is not taken from another job', () => {
    const master = joined();
    expect(master.submit({ workers: 1 }, 'k')).toContain('start k/0 on x');
    expect(checkpointAfter(master, 1, 60_000).at(-1)).toMatch(/^release/);
  });

  test('is left idle if its threads have too little memory for their share', () => {
    const master = Transcript.running(1, { partitions: 2, checkpointEvery: 1 });
    master.joinWith(4, 'x');
    master.wait(1000);
    expect(checkpointAfter(master, 1, 60_000).at(-1)).toMatch(/^release/);
  });
});

describe('partitions stay with the workers that have them on disk', () => {
  test('when another is lost, even with idle workers to spare', () => {
    const master = Transcript.running(3, { partitions: 6, checkpointEvery: 1 });
    master.supersteps(0, 1);
    master.join('w', 'x', 'y', 'z');
    master.wait(1000);
    master.lose('a');
    expect(holders(master)).toBe('w,b,c,x,b,c');
  });

  test('under a new master, to which they come with new ids', () => {
    const master = Transcript.running(2, { checkpointEvery: 1 });
    master.supersteps(0, 1);
    master.takeOver();
    for (const daemon of ['b', 'a'])
      master.handle({ type: 'workerJoined', register: { ...registerOf(`new-${daemon}`), daemon } });
    expect(holders(master)).toBe('new-a,new-b');
  });
});
