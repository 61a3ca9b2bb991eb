import { Transcript } from './transcript';

function begun(threads: Record<string, number>, spec = {}): Transcript {
  const master = new Transcript();
  for (const [worker, count] of Object.entries(threads)) master.joinWith(count, worker);
  master.wait(2000);
  master.submit(spec);
  master.hello();
  return master;
}

describe('partitions', () => {
  test('are as many as the threads, and go where the threads are', () => {
    const { begin, job } = begun({ a: 3, b: 1 });

    expect(job).toMatchObject({ partitions: 4, threads: 4 });
    expect(begin).toMatchObject({ holders: [0, 1, 0, 0], members: [{ threads: 3 }, { threads: 1 }] });
    // Each worker has 1000 bytes, which on `a` three threads share.
    expect(begin!.memoryBudgetBytes).toBe(1333);
  });

  test('that are fewer leave threads idle, and that are more go round again', () => {
    expect(begun({ a: 4 }, { partitions: 2 }).begin).toMatchObject({
      members: [{ threads: 2 }],
      memoryBudgetBytes: 500,
    });
    expect(begun({ a: 2, b: 1 }, { partitions: 7 }).begin!.holders).toEqual([0, 1, 0, 0, 1, 0, 0]);
  });
});

describe('a lone task', () => {
  test('may run up to the next fixed checkpoint, and hears nothing of what it passes', () => {
    const master = Transcript.running(1, { checkpointEvery: 25 });
    master.all('superstep');
    expect(master.leeway).toEqual({ run: 0, beforeSuperstep: 25, ms: 1000 });

    expect(master.pass(1, 24)).toEqual(Array(24).fill('show superstep'));
    expect(master.all('superstep', { superstep: 25 })[0]).toBe('release 27, 1 active, checkpoint');
    expect(master.leeway).toBeNull();
    master.save(25);
    expect(master.leeway).toEqual({ run: 0, beforeSuperstep: 50, ms: 1000 });
    expect(master.job.supersteps).toBe(26);
  });

  test('may run until a timed checkpoint can be due, and its own clock says how long each superstep took', () => {
    const master = Transcript.running(1);
    master.wait(300);
    master.all('superstep');
    expect(master.leeway).toMatchObject({ ms: 700 });

    master.wait(700);
    master.pass(1, 3, 200);
    expect(master.all('superstep', { superstep: 4 })[0]).toMatch(/checkpoint$/);
    const times = master.events.flatMap((each) => (each.event === 'superstep' ? each.superstep.ms : []));
    expect(times).toEqual([300, 200, 200, 200, 100]);
  });

  test('that is lost has failed at the superstep after the last it passed', () => {
    const master = Transcript.running(1, { checkpointEvery: 25 });
    master.supersteps(0, 25);
    master.pass(26, 28);
    master.lose('a');

    expect(master.job.recoveries).toMatchObject([{ failedAt: 29, resumedFrom: 25 }]);
  });

  test.each([
    ['a peer', 2, {}, {}],
    ['a trace', 1, { trace: true }, {}],
    ['checkpoints that are close together', 1, { checkpointEvery: 20 }, {}],
    ['a run that is over', 1, {}, { activeMessages: 0 }],
  ])('gets no leeway with %s', (_, workers, spec, fields) => {
    const master = Transcript.running(workers, spec);
    master.all('superstep', fields);

    expect(master.leeway).toBeNull();
  });
});

describe('the list of runs', () => {
  const ended = (run: number, reason = '') => ({ run, path: reason ? 'javascript' : 'compiled', reason });

  test('calls a run slow if any thread found it so', () => {
    const master = Transcript.running(2);
    for (const runEnded of [ended(0), ended(0, 'a map'), ended(0), ended(1), ended(1)])
      master.say('a', { runEnded });
    master.finish();

    expect(master.job.runs).toEqual([ended(0, 'a map'), ended(1)]);
  });

  test('takes a late run only for a new reason, and has an end', () => {
    const master = Transcript.running(1);
    for (let run = 0; run < 3000; run++)
      master.say('a', { runEnded: ended(run, run < 1000 ? ['', 'a map'][run % 2] : `reason ${run}`) });
    master.finish();

    const listed = master.job.runs.map(({ run }) => run);
    expect([listed.length, listed[99], listed[100], listed[199]]).toEqual([200, 99, 1000, 1099]);
  });
});
