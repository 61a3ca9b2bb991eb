import { graphOf, momentAfter } from '../../../../master/http/page/debugger/replay';
import { History } from '../../../../master/http/page/job/history';
import { plotsOf } from '../../../../master/http/page/job/series';
import { skewOf, totalsByWorker } from '../../../../master/http/page/job/worker-totals';
import { job, recovery, share, superstep, trace } from '../events';

function historyOf(...events) {
  const history = new History();
  for (const event of events) history.apply(event);
  return history;
}

const vprog = (vertex, after) => ({ kind: 'vprog', vertex, after });
const edge = (src, dst, before) => ({ kind: 'edge', src, dst, before });
const send = (src, dst, message) => ({ kind: 'send', src, dst, vertex: dst, message });

describe('the history', () => {
  test('a replayed superstep replaces the earlier one and all after it, also in later runs', () => {
    const history = historyOf(superstep(0), superstep(1), superstep(0, { run: 1 }), superstep(1, { ms: 9 }));
    expect(history.supersteps).toMatchObject([{ superstep: 0 }, { run: 0, superstep: 1, ms: 9 }]);
  });

  test('a recovery counts once, however often it is told, and gains its duration', () => {
    const timed = job({ recoveries: [recovery({ ms: 40 }).recovery] });
    expect(historyOf(recovery(), timed).recoveries).toMatchObject([{ ms: 40 }]);
    expect(historyOf(timed, recovery()).recoveries).toMatchObject([{ ms: 40 }]);
  });

  test('the trace of an interrupted superstep is not doubled by its replay', () => {
    const steps = trace(0, [vprog('1', '5')]);
    expect(momentAfter(historyOf(steps, recovery(), steps, superstep(0)).traced()).vprogs).toHaveLength(1);
  });

  test('the superstep that a job failed in can be stepped into', () => {
    const history = historyOf(job(), trace(0, [vprog('1', '5')]), superstep(0), trace(1, [vprog('1', '')]));
    expect(history.traced()).toHaveLength(1);
    history.apply(job({ state: 'JOB_STATE_FAILED', failure: { kind: 'job' } }));
    expect(history.traced()).toHaveLength(2);
    expect(momentAfter(history.traced()).values.get('1')).toBe('5');
  });

  test('console output is bounded and does not push out a warning', () => {
    const note = (kind, text) => ({ event: 'note', note: { kind, text } });
    const lines = Array.from({ length: 600 }, (_, i) => note('log', `${i}`));
    const { notes } = historyOf(note('warning', 'kept'), ...lines);
    expect([notes.length, notes[0].text, notes.at(-1).text]).toEqual([500, 'kept', '599']);
  });
});

describe('the debugger', () => {
  const run = historyOf(
    trace(0, [vprog('10', '0'), edge('10', '9', '1'), edge('10', '9', '2'), send('10', '9', '2')]),
    trace(0, [vprog('9', '7'), vprog('3', '7')], { dropped: 4 }),
    superstep(0),
    trace(1, [vprog('9', '2'), edge('10', '9', '1'), send('9', '3', '8')]),
    superstep(1),
  ).traced();

  test("joins the workers' traces into one graph, with parallel edges and vertices that have none", () => {
    expect(graphOf(run)).toEqual({
      hasRecords: false,
      vertices: ['3', '9', '10'],
      edges: [
        { src: '9', dst: '3', attrs: [] },
        { src: '10', dst: '9', attrs: ['1', '2'] },
      ],
    });
  });

  test('a message belongs to the parallel edge that sent it', () => {
    expect(momentAfter(run.slice(0, 1))).toMatchObject({
      dropped: 4,
      sendings: [
        { attr: '1', sent: [] },
        { attr: '2', sent: [{ message: '2' }] },
      ],
    });
  });

  test('a vertex keeps its value through supersteps in which it does not run', () => {
    expect(Object.fromEntries(momentAfter(run).values)).toEqual({ 3: '7', 9: '2', 10: '0' });
  });
});

describe('the charts', () => {
  const computing = (...times) =>
    historyOf(
      ...times.map((byWorker, i) =>
        superstep(i, {
          workers: Object.entries(byWorker).map(([id, computeMs]) => share(id, { computeMs })),
        }),
      ),
    ).supersteps;
  const computeLines = (supersteps) => plotsOf(supersteps).find(({ title }) => /Compute/.test(title)).series;

  test('a worker that holds the others up is named', () => {
    const supersteps = computing({ a: 100, b: 600, c: 300 }, { a: 100, b: 600, c: 300 });
    expect(skewOf(totalsByWorker(supersteps))).toEqual({ worker: 'b', ratio: 3 });
  });

  test('outliving another worker is not skew', () => {
    const supersteps = computing({ a: 50, b: 50 }, { a: 900 }, { a: 900 });
    expect(skewOf(totalsByWorker(supersteps))).toBeUndefined();
    expect(computeLines(supersteps)).toEqual([
      { label: 'a', values: [50, 900, 900] },
      { label: 'b', values: [50, null, null] },
    ]);
  });

  test('many workers are drawn as their spread', () => {
    expect(computeLines(computing({ a: 7, b: 1, c: 2, d: 3, e: 40, f: 5, g: 6 }))).toEqual([
      { label: 'highest', values: [40] },
      { label: 'median', values: [5] },
      { label: 'lowest', values: [1] },
    ]);
  });
});
