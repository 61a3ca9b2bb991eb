import { Transcript } from './transcript';

const starts = (lines: string[]) => lines.filter((line) => line.startsWith('start'));

describe('the queue', () => {
  test('runs a set number of jobs, oldest first', () => {
    const master = new Transcript({ maxRunningJobs: 2 });
    master.join('a');

    expect(starts(['j', 'k', 'l', 'm'].flatMap((job) => master.submit({}, job)))).toEqual([
      'start j/0 on a',
      'start k/0 on a',
    ]);
    expect(starts(master.cancel('k'))).toEqual(['start l/0 on a']);
  });

  test('refuses a job beyond its bound, but not a repeat of one it holds', () => {
    const master = new Transcript({ maxQueuedJobs: 1 });
    master.submit({}, 'j', 'request');

    expect(() => master.submit({}, 'k')).toThrow('the queue is full (1 jobs)');
    expect(master.submit({}, 'l', 'request')).toEqual([]);
  });

  test('knows a request again under a new master', () => {
    const master = Transcript.running(1);
    master.finish();
    master.takeOver();

    expect(master.submit({}, 'k', 'j')).toEqual([]);
  });

  test('holds a job until its workers have come, and lets others pass meanwhile', () => {
    const master = new Transcript();
    master.join('a');

    expect(master.submit({ workers: 2 })).toEqual(['store j: queued']);
    expect(starts(master.submit({}, 'k'))).toEqual(['start k/0 on a']);
    expect(starts(master.join('b', 'c'))).toEqual(['start j/0 on b,a']);
  });

  test('gives a waiting job all workers of a burst', () => {
    const master = new Transcript();
    master.submit();
    master.wait(100);

    expect([...master.join('a'), ...master.wait(500), ...master.join('b')]).toEqual([]);
    expect(starts(master.wait(1000))).toEqual(['start j/0 on a,b']);
  });

  test('is not held up for ever by a worker that keeps joining', () => {
    const master = new Transcript();
    master.submit();
    const lines = Array.from({ length: 10 }, (_, i) => [...master.wait(600), ...master.join(`w${i}`)]);

    expect(starts(lines.flat())).toHaveLength(1);
  });

  test('spreads small jobs over idle workers', () => {
    const master = new Transcript();
    master.join('a', 'b');

    expect(starts(['j', 'k'].flatMap((job) => master.submit({ partitions: 1 }, job)))).toEqual([
      'start j/0 on a',
      'start k/0 on b',
    ]);
  });
});

describe('an ended job', () => {
  test('expires with its result, also under a new master', () => {
    const master = Transcript.running(1, {}, { retentionMs: 10_000 });
    master.finish();
    master.wait(5000);
    master.takeOver();

    expect(master.wait(4900)).toEqual([]);
    expect(master.wait(100)).toEqual(['remove checkpoint-j', 'remove result-j', 'forget j']);
    expect(master.submit({}, 'k', 'j')).toEqual(['store k: queued']);
  });

  test('makes room for newer ones', () => {
    const master = new Transcript({ maxRetainedJobs: 2 });
    for (const job of ['j', 'k', 'l', 'm']) master.submit({}, job);
    for (const job of ['k', 'j', 'l']) master.cancel(job);

    expect([...master.records.keys()]).toEqual(['j', 'l', 'm']);
  });

  test('frees an upload only when no other job needs it', () => {
    const master = new Transcript({ retentionMs: 1000 });
    const spec = { jobFile: 'upload://1/job' };
    const keeps = (lines: string[]) => lines.filter((line) => line.startsWith('keep'));

    expect(keeps(master.submit(spec, 'j'))).toEqual(['keep upload://1/job for good']);
    master.submit(spec, 'k');
    expect(keeps([...master.cancel('j'), ...master.wait(1000)])).toEqual([]);
    expect(keeps(master.cancel('k'))).toEqual(['keep upload://1/job for 600 s']);
    expect(keeps(master.wait(1000))).toEqual(['keep upload://1/job for 0 s']);
  });
});
