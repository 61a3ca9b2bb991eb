import { randomGraph } from '../../algorithms/graphs';
import { resultOf, runInProcess } from './in-process';

const graph = randomGraph(7, 25, 70);
const SPREADS = [
  { partitions: 1 },
  { partitions: 3, workers: 2 },
  { partitions: 5, workers: 2 },
  { partitions: 17, workers: 3, strategy: 'RandomVertexCut' },
];

/** A program of one superstep, whose state is the result. */
const once = (input, start, options = {}) =>
  input.blocks({ start, steps: [], finish: (_share, values) => values, ...options });
const valuesOf = async (result) => Object.fromEntries(await result.vertices.collect());
const eachVertex = (valueOf) => Object.fromEntries(graph.vertices.map((id) => [id, valueOf(id)]));
const sorted = (values) => values.map(String).sort();

async function idsBySlot(share) {
  const ids = new Float64Array(share.slotCount);
  ids.set(share.ids);
  await share.toMirrors(ids);
  return ids;
}

/** Each slot's edges here, as texts. */
function listsOf(ids, { offsets, neighbors, attrs }) {
  return Array.from(ids, (_, slot) =>
    Array.from(neighbors.subarray(offsets[slot], offsets[slot + 1]), (neighbor: number, i) =>
      [ids[neighbor], JSON.stringify(attrs[offsets[slot] + i])].join(),
    ),
  );
}

const into = (id, show = String) =>
  graph.edges.filter(([, dst]) => dst === id).map(([src, , weight]) => [src, show(weight)]);
const outOf = (id) => graph.edges.filter(([src]) => src === id).map(([, dst, weight]) => [dst, weight]);

describe.each(SPREADS)('on %j', (spread) => {
  const run = (job) => resultOf(async (input) => valuesOf(job(input)), { ...graph, ...spread });

  test.each([false, true])(
    'the shares hold each edge once, in both directions (reversed: %s)',
    async (reversed) => {
      const found = await run((input) =>
        once(
          reversed ? input.reverse() : input,
          async (share) => {
            const ids = await idsBySlot(share);
            const fromBlocks = Array.from(ids, () => []);
            for (const { rows, ends, neighbors, attrs } of share.edgeBlocks())
              for (let i = 0, edge = 0; i < rows.length; i++)
                for (; edge < ends[i]; edge++)
                  fromBlocks[rows[i]].push(`${ids[neighbors[edge]]},${attrs[edge]}`);
            const columns = [fromBlocks, listsOf(ids, share.inEdges()), listsOf(ids, share.outEdges())];
            for (const column of columns) await share.toOwners(column, (a, b) => [...a, ...b]);
            return fromBlocks.map((_, slot) => columns.map((column) => column[slot].sort()));
          },
          { attrs: true },
        ),
      );
      const [ins, outs] = reversed ? [outOf, into] : [into, outOf];
      expect(found).toEqual(eachVertex((id) => [ins(id), ins(id), outs(id)].map(sorted)));
    },
  );

  const lightest = (id) => {
    const all = [...into(id, Number as never), ...outOf(id)].filter(([other]) => other !== id);
    return [...new Map(all.sort((a, b) => b[1] - a[1]) as never)];
  };
  test.each([
    ['byDestination', {}, (input) => input, into],
    ['byDestination', {}, (input) => input.reverse(), outOf],
    ['byDestination', {}, (input) => input.mapEdges(({ attr }) => [attr]), (id) => into(id, (w) => `[${w}]`)],
    ['undirected', {}, (input) => input, (id) => [...into(id), ...outOf(id)]],
    ['simple', { mergeAttrs: Math.min }, (input) => input, lightest],
  ])('the layout %s brings a vertex its edges (case %#)', async (layout, options, derive, expected) => {
    const start = async (share) =>
      listsOf(await idsBySlot(share), share.inEdges()).map((list) => list.sort());
    const found = await run((input) => once(derive(input), start, { layout, attrs: true, ...options }));
    expect(found).toEqual(eachVertex((id) => sorted(expected(id))));
  });

  test('messages reach any vertex, and any vertex can be asked', async () => {
    const [target] = graph.vertices.slice(-1);
    const found = await run((input) =>
      once(input, async (share) => {
        const { ids, addresses, ownCount } = share;
        const [address] = (
          await share.swap(() => addresses.slice(0, ownCount).filter((_, i) => ids[i] === target))
        ).flatMap((list) => [...list]);
        const everyone = new Array(ownCount).fill(address);
        const [slots, senders, words] = await share.send(
          everyone,
          ids,
          Array.from(ids, (id) => `from ${id}`),
        );
        const heard = Array.from(ids, () => []);
        slots.forEach((slot, i) => heard[slot].push(`${senders[i]} ${words[i]}`));
        return share.fetch(
          everyone,
          heard.map((list) => list.sort()),
        );
      }),
    );
    expect(found).toEqual(eachVertex(() => graph.vertices.map((id) => `${id} from ${id}`).sort()));
  });

  test('only the listed slots reach their mirrors, each of which is named', async () => {
    const found = await run((input) =>
      once(input, async (share) => {
        const ids = await idsBySlot(share);
        const even = [...ids.keys()].filter((slot) => ids[slot] % 2 === 0);
        const [own, mirrors] = [true, false].map((isOwn) =>
          even.filter((slot) => slot < share.ownCount === isOwn),
        );
        const column = new Int16Array(share.slotCount).fill(-1).fill(7, 0, share.ownCount);
        expect(sorted([...(await share.toMirrors(column, even))])).toEqual(sorted(mirrors));
        expect([...column.keys()].filter((slot) => slot >= share.ownCount && column[slot] === 7)).toEqual(
          mirrors,
        );

        const [slots, sent] = await share.sendToMirrors(
          [...own, ...own],
          [...own, ...own].map((slot) => ids[slot]),
        );
        expect(sorted([...slots])).toEqual(sorted([...mirrors, ...mirrors]));
        expect(sent).toEqual(Array.from(slots, (slot: number) => ids[slot]));
        expect([...share.slotsOf([...share.addresses, 2 ** 31])]).toEqual([...ids.keys(), -1]);
        return Array.from(share.ids, (_, slot) => [share.inDegrees[slot], share.outDegrees[slot]]);
      }),
    );
    expect(found).toEqual(eachVertex((id) => [into(id).length, outOf(id).length]));
  });
});

describe('steps', () => {
  const countdown = (options = {}) => ({
    aggregators: { calls: { initial: 0, merge: (a, b) => a + b } },
    prepare: (share) => `share ${share.partition}`,
    start: (share) => ({ left: share.partition + 1, log: [] }),
    steps: [
      (share, state) => (state.log.push(share.superstep), Math.max(0, --state.left)),
      (share, state, name) => (state.log.push(name.slice(0, 5)), share.aggregate('calls', 1), 0),
    ],
    finish: (share, { log }) => Array.from(share.ids, () => log.join()),
    ...options,
  });
  const job = (options?) => async (input) => {
    const result = input.blocks(countdown(options));
    return [[...new Set(Object.values(await valuesOf(result)))], await result.summary()];
  };
  const setup = { ...graph, partitions: 3, workers: 3 };
  const whole = [
    ['1,2,3,share'],
    { superstep: 4, activeMessages: 0, aggregated: { calls: 3 }, stoppedBy: 'converged' },
  ];

  test('each is repeated until no share has work left, and the counts are reported', async () => {
    const { result, supersteps, runs } = await runInProcess(job(), setup);
    expect(result).toEqual(whole);
    expect(supersteps.map(({ activeMessages }) => activeMessages)).toEqual([0, 3, 1, 0, 0]);
    expect(runs[0]).toEqual({ run: 0, path: 'blocks' });
  });

  test('a run goes on from the step and the state of its checkpoint', async () => {
    const { checkpoints } = await runInProcess(job(), { ...setup, checkpointing: true });
    for (const superstep of [0, 1, 2, 3]) {
      const resumed = await runInProcess(job(), { ...setup, workers: 1, resumeFrom: checkpoints[superstep] });
      expect(resumed.result).toEqual(whole);
      expect(resumed.supersteps[0].superstep).toBe(superstep + 1);
    }
  });

  test('maxIterations and stopWhen end a run early', async () => {
    expect(await resultOf(job({ maxIterations: 2 }), setup)).toMatchObject([
      ['1,2'],
      { stoppedBy: 'maxIterations' },
    ]);
    const stopWhen = ({ superstep }) => superstep === 1;
    expect(await resultOf(job({ stopWhen }), setup)).toMatchObject([['1'], { stoppedBy: 'hook' }]);
  });

  test('a traced job is told that they have no trace', async () => {
    const { notes } = await runInProcess(job(), { ...graph, spec: { trace: true } });
    expect(notes).toEqual([expect.stringMatching(/block program has no trace/)]);
  });
});

test('changing the values, ids or degrees of a share leaves the graph as it was', async () => {
  const job = async (input) => {
    const before = input.mapVertices((id) => [id]).mapEdges(({ attr }) => [attr]);
    const start = (share) => {
      for (const list of [...share.values, ...share.inEdges().attrs]) list.push('changed');
      for (const column of [share.ids, share.addresses, share.inDegrees, share.inEdges().neighbors])
        column.fill(0);
      return share.values;
    };
    const after = await valuesOf(once(before, start, { attrs: true }));
    const lengths = await before.edges.map(({ attr }) => attr.length).reduce(Math.max);
    return [after, await valuesOf(before), lengths, Object.fromEntries(await before.inDegrees.collect())];
  };
  const [after, before, lengths, inDegrees] = (await resultOf(job, { ...graph, partitions: 2 })) as never[];
  expect([after, before, lengths]).toEqual([
    eachVertex((id) => [id, 'changed']),
    eachVertex((id) => [id]),
    1,
  ]);
  expect(inDegrees[graph.edges[0][1]]).toBe(into(graph.edges[0][1]).length);
});

test.each([
  [{ start: (share) => void share.edgeBlocks()[0].neighbors.fill(0) }, /changed the arrays of edgeBlocks/],
  [
    { attrs: true, start: (share) => void (share.edgeBlocks()[0].attrs[0] *= -1) },
    /changed the arrays of edgeBlocks/,
  ],
  [
    { start: (share) => share.inEdges().attrs },
    /start failed in share 0 in superstep 0: .*option attrs: true/,
  ],
  [{ start: () => ({ call() {} }) }, /state of a block program cannot be saved: a function/],
  [{ steps: [() => {}] }, /steps\[0\] must return how much work is left.* undefined/],
  [
    {
      steps: [
        function walk() {
          throw new RangeError('too far');
        },
      ],
    },
    /step walk failed in share 0 in superstep 1: RangeError: too far/,
  ],
  [{ steps: [(share) => (share.swap(() => 1), 0)] }, /went on without awaiting swap/],
  [
    { steps: [async (share) => (share.partition && (await share.send([])), 0)] },
    /share 0 .* came to the end of steps\[0\] while share 1 came to send/,
  ],
  [{ start: (share) => share.send([2 ** 30]) }, /send got 1073741824, which is no vertex's address/],
  [{ start: (share) => share.fetch([31], share.ids) }, /fetch got 31, which is no vertex's address/],
  [{ start: (share) => share.send([-1]) }, /send needs a list of whole numbers from 0, and got -1/],
  [{ start: (share) => share.send([0, 1], [5]) }, /send needs a value for each address, 2 here, and got 1/],
  [{ start: (share) => share.toMirrors(share.ids) }, /toMirrors needs a value for each slot/],
  [{ start: (share) => share.sendToMirrors([share.ownCount]) }, /sendToMirrors needs slots below/],
  [{ finish: () => [1] }, /finish must return an array with a value for each own slot/],
  [{ start: (share) => share.send(0, [5]) }, /send needs a list of whole numbers from 0, and got 0/],
  [{ start: (share) => share.toMirrors(share.addresses, 0) }, /toMirrors needs a list .* got 0/],
  [{ start: (share) => share.toOwners(share.addresses, [0]) }, /toOwners needs a function .* got \[ 0 \]/],
  [{ start: (share) => share.toOwners(share.addresses, () => {}) }, /merge of toOwners returned nothing/],
  [{ start: (share) => share.swap(5) }, /swap needs a function/],
  [{ steps: [() => []] }, /must return how much work is left.* returned \[\]/],
  [{ finish: (share) => (share.swap(() => 1), share.ids) }, /finish failed: swap is an exchange/],
  [{ step: [] }, /blocks has no option "step"/],
  [{ steps: () => 0 }, /steps must be an array of functions/],
  [{ layout: 'both' }, /layout must be one of/],
  [{ mergeAttrs: Math.min }, /mergeAttrs needs the options/],
])('a mistake in a program is named: %#', async (options, message) => {
  const job = (input) => valuesOf(once(input, () => 0, { finish: (share) => share.ids, ...options }));
  await expect(resultOf(job, { ...graph, partitions: 2 })).rejects.toThrow(message);
});

test('a step that awaits an action fails, and does not wait for ever', async () => {
  const job = (input) => {
    const step = async (share) => (await share.swap(() => 1), await input.numVertices(), 0);
    return valuesOf(once(input, (share) => share.ids, { steps: [step] }));
  };
  await expect(resultOf(job, { ...graph, partitions: 2 })).rejects.toThrow(
    'may not use operators or actions',
  );
});

test('finish reads the totals of the last superstep, also after a recovery', async () => {
  const options = {
    aggregators: { vertices: { initial: 0, merge: (a, b) => a + b } },
    steps: [(share) => (share.aggregate('vertices', share.ownCount), 1)],
    stopWhen: ({ superstep }) => superstep === 1,
    finish: (share) => share.ids.map(() => share.aggregated.vertices + share.superstep),
  };
  const job = (input) => valuesOf(once(input, () => 0, options));
  const setup = { ...graph, partitions: 2 };
  const { result, checkpoints } = await runInProcess(job, { ...setup, checkpointing: true });
  expect(result).toEqual(eachVertex(() => graph.vertices.length + 1));
  expect(await resultOf(job, { ...setup, resumeFrom: checkpoints[1] })).toEqual(result);
});

test.each([
  ['the state', (counts) => counts, (state) => state],
  ['a field', (counts) => ({ counts }), (state) => state.counts],
  ['a field of a field', (counts) => ({ inner: { counts } }), (state) => state.inner.counts],
  ['an element', (counts) => [counts], (state) => state[0]],
  ['an entry of a map', (counts) => new Map([[0, counts]]), (state) => state.get(0)],
])('shares on one thread do not share a captured array that is %s', async (_name, stateOf, countsIn) => {
  const job = (input) => {
    const counts = [0];
    const steps = [(_share, state) => (countsIn(state)[0]++, 0)];
    const finish = (share, state) => share.ids.fill(countsIn(state)[0]);
    return valuesOf(once(input, () => stateOf(counts), { steps, finish }));
  };
  expect(await resultOf(job, { ...graph, partitions: 3 })).toEqual(eachVertex(() => 1));
});

test('a share may be taken apart, and its edges may be kept in the state', async () => {
  const start = ({ inEdges }) => inEdges();
  const finish = ({ ids }, { offsets }) => ids.map((_, slot) => offsets[slot + 1] - offsets[slot]);
  const job = (input) => valuesOf(once(input, start, { finish }));
  expect(await resultOf(job, graph)).toEqual(eachVertex((id) => into(id).length));
});

test('an empty weight fails a program that reads weights, and no other', async () => {
  const job = (attrs) => (input) => valuesOf(once(input, (share) => share.ids, { attrs }));
  const setup = { edges: [[1, 2, NaN]] as never };
  await expect(resultOf(job(true), setup)).rejects.toThrow('a weight is empty');
  expect(await resultOf(job(false), setup)).toEqual({ 1: 1, 2: 2 });
});
