import fc from 'fast-check';
import { EdgeScan } from '../../../worker/engine/edge-scan';
import { runInProcess, type Setup } from '../engine/in-process';
import { evaluate, spell } from './both-ways';
import { choices, propertyRuns, SURROUNDINGS, Writer, type Reach } from './programs';

const id = fc.integer({ min: 0, max: 11 });
const weight = fc.constantFrom(1, 0.1, 0.7, 3, -2, 0, 1e16);
const setups = fc.record({
  edges: fc.oneof(
    fc.array(fc.tuple(id, id), { minLength: 1, maxLength: 60, size: 'max' }),
    fc.array(fc.tuple(id, id, weight), { minLength: 1, maxLength: 60, size: 'max' }),
  ),
  vertices: fc.array(id, { maxLength: 2 }),
  partitions: fc.integer({ min: 1, max: 3 }),
  workers: fc.integer({ min: 1, max: 2 }),
});

/** The callbacks and options of one run. Values and messages are each numbers or records. */
function writeProgram(writer: Writer, withThrows: boolean): string {
  const [value, message] = [0, 1].map(() => writer.pick(['number', 'record'] as const));
  const reaching = (numbers: string[], ...typed: [kind: string, name: string][]): Reach => {
    const named = (kind: string) => typed.filter(([of]) => of === kind).map(([, name]) => name);
    return { numbers: [...named('number'), ...numbers], records: named('record') };
  };
  const startOf = (kind: string, number: string) =>
    kind === 'number' ? number : `({ x: ${number}, y: 0.3 })`;
  const body = (
    reach: Reach,
    result: (reach: Reach) => string,
    effect?: (reach: Reach) => string,
    first = '',
  ) => {
    const check =
      withThrows && writer.pick([0, 0, 1]) ? `if (${writer.condition(reach)}) throw new Error('no');` : '';
    return `{ ${first} ${check} ${writer.body(reach, { alwaysCompiles: true, result, effect })} }`;
  };

  const send = (reach: Reach) => `e.sendTo${writer.pick(['Dst', 'Src'])}(${writer[message](reach)})`;
  const pair = (reach: Reach) => `[e.${writer.pick(['dstId', 'srcId'])}, ${writer[message](reach)}]`;
  const sent = (reach: Reach) =>
    writer.pick([
      () => send(reach),
      () => `${writer.condition(reach)} && ${send(reach)}`,
      () => `${writer.condition(reach)} ? [${pair(reach)}] : []`,
      () => `[${pair(reach)}, ${pair(reach)}]`,
    ])();
  const onEdge = reaching(['e.attr', 'e.srcId', 'e.dstId'], [value, 'e.srcAttr'], [value, 'e.dstAttr']);
  const sendMsg = body(onEdge, sent, (reach) => `${send(reach)};`);

  const merges =
    message === 'number'
      ? ['(a, b) => a + b', 'Math.min', 'Math.max', '(a, b) => a / 3 - b']
      : ['nearer', '(a, b) => { a.x += b.x; a.y = a.y / 3 - b.y; return a; }', '(a, b) => shift(b, a.y)'];
  const ownMerge = () =>
    `(a, b) => ${body(reaching(['k'], [message, 'a'], [message, 'b']), (reach) => writer[message](reach))}`;
  const mergeMsg = writer.pick([...merges, undefined, undefined]) ?? ownMerge();

  const context = ['id', 'c.superstep', 'c.outDegree', 'c.inDegree', 'c.aggregated.total'];
  const vprog = body(
    reaching(context, [value, 'attr'], [message, 'm']),
    (reach) => writer[value](reach),
    (reach) => `c.aggregate('${writer.pick(['total', 'most'])}', ${writer.number(reach, 1)});`,
    `attr${value === 'record' ? '.y' : ''} += m${message === 'record' ? '.x' : ''};`,
  );
  return `{
    start: (id) => ${startOf(value, 'id / 7 - 1')},
    reversed: ${writer.pick([false, true])},
    sendMsg: (e) => ${sendMsg},
    mergeMsg: ${mergeMsg},
    vprog: (id, attr, m, c) => ${vprog},
    initialMsg: ${startOf(message, '0.5')},
    defaultMsg: ${writer.pick([undefined, undefined, startOf(message, '-0')])},
    activeDirection: '${writer.pick(['either', 'out', 'in', 'both'])}',
    maxIterations: 3,
    aggregators: { total: { initial: 0, merge: (a, b) => a + b }, most: { initial: -1, merge: Math.max } },
  }`;
}

/** A bound function has no source, and so runs as JavaScript. */
const hidden = (callback) => callback.bind(undefined);
const asWritten = (callback) => callback;

async function outcomeOf(program: string, setup: Setup, wrap: typeof hidden) {
  const { start, reversed, ...given } = evaluate(`${SURROUNDINGS} return ${program}`);
  const [vprog, sendMsg, mergeMsg] = [given.vprog, given.sendMsg, given.mergeMsg].map(wrap);
  const job = async (input) => {
    const graph = (reversed ? input.reverse() : input).mapVertices(start);
    const ran = graph.pregel({ ...given, vprog, sendMsg, mergeMsg });
    const once = graph.aggregateMessages(sendMsg, mergeMsg);
    return spell([await ran.vertices.collect(), await ran.summary(), await once.collect()]);
  };
  const scans = jest.spyOn(EdgeScan.prototype, 'run');
  try {
    const { result, supersteps, runs } = await runInProcess(job, setup);
    const reasons = runs.flatMap(({ reason }) => reason ?? []);
    const seen = [result, supersteps.map(({ activeMessages }) => activeMessages)];
    // A partition with nothing in it cannot tell the shape of the values.
    const withEdges = scans.mock.contexts.filter((scan) => scan['edges'].topology.blocks.length > 0);
    return { seen, reasons, scansInJavaScript: withEdges.length };
  } catch (error) {
    return { seen: error.message };
  } finally {
    scans.mockRestore();
  }
}

test(
  'random runs and rounds of messages give the same bits compiled as in JavaScript',
  () =>
    fc.assert(
      fc.asyncProperty(choices, setups, async (chosen, setup) => {
        const program = writeProgram(new Writer(chosen), false);
        const plain = await outcomeOf(program, setup, hidden);
        expect(plain.scansInJavaScript).toBeGreaterThan(0);
        expect({ program, ...(await outcomeOf(program, setup, asWritten)) }).toEqual({
          program,
          seen: plain.seen,
          reasons: [],
          scansInJavaScript: 0,
        });
      }),
      propertyRuns(30),
    ),
  3_600_000,
);

test(
  'a random run that throws names the same callback and vertex either way',
  () =>
    fc.assert(
      fc.asyncProperty(choices, setups, async (chosen, { edges }) => {
        const program = writeProgram(new Writer(chosen), true);
        const plain = await outcomeOf(program, { edges }, hidden);
        expect([program, (await outcomeOf(program, { edges }, asWritten)).seen]).toEqual([
          program,
          plain.seen,
        ]);
      }),
      propertyRuns(15),
    ),
  3_600_000,
);
