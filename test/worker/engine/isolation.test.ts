import { fingerprint } from '../../../shared/values/fingerprint';
import { withProbes } from '../../../worker/compiler/source/probes';
import { resultOf, runInProcess, type Setup } from './in-process';

const TRIANGLE: Setup = {
  edges: [
    [1, 2],
    [2, 3],
    [1, 3],
  ],
  partitions: 2,
};
const withLists = (graph) => graph.mapVertices((id) => [id]).mapEdges((edge) => [edge.dstId]);
const valuesOf = async (vertices) => (await vertices.collect()).map(([, value]) => value);
const contentsOf = async (graph) => [
  await valuesOf(graph.vertices),
  (await graph.edges.collect()).map(({ attr }) => attr),
];
const UNTOUCHED = [
  [[1], [2], [3]],
  [[2], [3], [3]],
];

const spoil = (list) => (list.push(0), list);
const sum = (a, b) => a + b;
const onEdges = (callback) => ({
  mapTriplets: (graph) => graph.mapTriplets(callback).edges.collect(),
  epred: (graph) => graph.subgraph({ epred: callback }).numEdges(),
  'a filter of triplets': (graph) => graph.triplets.filter(callback).count(),
  'a map of triplets': (graph) => graph.triplets.map(callback).collect(),
  aggregateMessages: (graph) => graph.aggregateMessages((edge) => void callback(edge), sum).count(),
  collectMessages: (graph) => graph.collectMessages((edge) => void callback(edge)).count(),
  pregel: (graph) =>
    graph
      .pregel({
        initialMsg: 0,
        vprog: (_id, attr) => attr,
        sendMsg: (edge) => void callback(edge),
        mergeMsg: sum,
      })
      .numVertices(),
});

describe('a callback that changes its argument in place leaves the earlier graph alone', () => {
  const both = (_id, own, other) => [spoil(own), spoil(other)];
  test.each(
    Object.entries({
      mapVertices: (graph) => graph.mapVertices((_id, list) => spoil(list)).numVertices(),
      joinVertices: (graph) => graph.joinVertices(graph.vertices, both).numVertices(),
      outerJoinVertices: (graph) => graph.outerJoinVertices(graph.vertices, both).numVertices(),
      vpred: (graph) => graph.subgraph({ vpred: (_id, list) => list.pop() }).numVertices(),
      filter: (graph) => graph.vertices.filter((_id, list) => list.pop()).count(),
      mapValues: (graph) => graph.vertices.mapValues(spoil).count(),
      innerJoin: (graph) => graph.vertices.innerJoin(graph.vertices, both).count(),
      leftJoin: (graph) => graph.vertices.leftJoin(graph.vertices, both).count(),
      top: (graph) => graph.vertices.top(2, (a, b) => a.pop() - b.pop()),
      reduce: (graph) => graph.vertices.reduce((a, b) => both(0, a, b)),
      mapEdges: (graph) => graph.mapEdges((edge) => spoil(edge.attr)).edges.collect(),
      'a later step of an edge set': (graph) =>
        graph.edges
          .map((edge) => edge.attr)
          .filter(spoil)
          .count(),
      outEdges: (graph) =>
        graph
          .compute({
            compute: (vertex) => vertex.outEdges.forEach(({ attr }) => spoil(attr)),
            maxIterations: 1,
          })
          .numVertices(),
      ...onEdges((edge) => spoil(edge.attr)),
    }),
  )('in %s', async (_name, operate) => {
    const job = async (input) => {
      const graph = withLists(input);
      await operate(graph);
      return contentsOf(graph);
    };
    expect(await resultOf(job, TRIANGLE)).toEqual(UNTOUCHED);
  });
});

test.each([
  (bytes) => (new Uint8Array(bytes.buffer)[0] = 9),
  ({ buffer }) => (new Uint8Array(buffer)[0] = 9),
])('a change through a view of a typed array leaves the earlier graph alone: %#', async (change) => {
  const job = async (input) => {
    const { vertices } = input.mapVertices((id) => Uint8Array.of(id));
    await vertices.mapValues(new Function(withProbes(`return ${change}`))()).count();
    return (await valuesOf(vertices)).map(([byte]) => byte);
  };
  expect(await resultOf(job, TRIANGLE)).toEqual([1, 2, 3]);
});

test('what a join changes in place is its result', async () => {
  const join = (_id, list, other) => (list.push(other), list);
  const job = (graph) => valuesOf(withLists(graph).joinVertices([[2, 9]], join).vertices);
  expect(await resultOf(job, TRIANGLE)).toEqual([[1], [2, 9], [3]]);
});

test.each(Object.entries(onEdges((edge) => edge.dstId === 2 && spoil(edge.dstAttr))))(
  "changing the value of an edge's end is an error in %s",
  async (_name, operate) => {
    await expect(resultOf((graph) => operate(withLists(graph)), TRIANGLE)).rejects.toThrow(
      'changed the value of vertex 2',
    );
  },
);

test("the value of an edge's end is not copied for each edge, even for a callback that might change it", async () => {
  const seen = new Set();
  const job = (graph) =>
    graph
      .mapVertices((id) => ({ far: new Map([[id, 0]]) }))
      .mapTriplets((triplet) => (seen.add(triplet.srcAttr.far), [triplet.srcAttr.far]))
      .triplets.filter(({ attr, srcAttr }) => attr[0] === srcAttr.far)
      .count();
  expect(await resultOf(job, { ...TRIANGLE, partitions: 1 })).toBe(3);
  expect(seen.size).toBe(2);
});

test('a callback may return one captured object, and change it again', async () => {
  const job = async (graph) => {
    const scratch = { ids: [0] };
    const fill = (id) => ((scratch.ids[0] = id), scratch);
    const contents = await contentsOf(graph.mapVertices(fill).mapEdges((edge) => fill(edge.dstId)));
    const rows = await graph.edges.map((edge) => fill(edge.srcId)).collect();
    return [...contents, rows].map((values) => values.map(({ ids }) => ids));
  };
  expect(await resultOf(job, TRIANGLE)).toEqual([...UNTOUCHED, [[1], [1], [2]]]);
});

test('a fingerprint shows a change anywhere in a value', () => {
  const values = [
    ...[0, -0, 1, '1', true, 'true', null, undefined, [], [[]], [[], []], [1, 2], [2, 1], [[1], 2], [[1, 2]]],
    ...[{ a: 1 }, { b: 1 }, { a: 2 }, new Map([[3, 4]]), new Map([[3, 5]]), new Set(['x']), new Set(['y'])],
    ...[new Date(5), new Date(6), Uint8Array.of(7), Uint8Array.of(8), [0, 0], [0, 0, 0], [-1, -1], [1, 1]],
  ];
  expect(new Set(values.map((value) => fingerprint(value))).size).toBe(values.length);
});

describe('the value that a computed key names', () => {
  const aged = (graph) => graph.mapVertices((id) => ({ age: 10 * id }));
  const end = ['srcAttr'][0];

  test('reaches the edge', async () => {
    const epred = (triplet) => {
      const { age } = triplet[end];
      return age > 10;
    };
    expect(await resultOf((graph) => aged(graph).subgraph({ epred }).numEdges(), TRIANGLE)).toBe(1);
  });

  test('is an error, and not undefined, where tripletFields leave it out', async () => {
    const job = (fields) => async (graph) =>
      (await contentsOf(aged(graph).mapTriplets((t) => t[end], fields)))[1];
    expect(await resultOf(job('src'), TRIANGLE)).toEqual([{ age: 10 }, { age: 10 }, { age: 20 }]);
    await expect(resultOf(job('dst'), TRIANGLE)).rejects.toThrow(
      'it reads srcAttr, which its tripletFields leave out',
    );
  });
});

test('a vprog that forgets its return gets a warning, and one that means undefined does not', async () => {
  const notesOf = async (vprog) => {
    const options = { initialMsg: 0, vprog, sendMsg: () => {}, mergeMsg: sum };
    const job = (graph) => withLists(graph).pregel(options).numVertices();
    return (await runInProcess(job, TRIANGLE)).notes;
  };
  expect(
    await notesOf((_id, list) => {
      list.push(1);
    }),
  ).toEqual([expect.stringMatching(/^vprog returned nothing on vertex \d in superstep 0/)]);
  expect(await notesOf((id, list) => (id === 1 ? list : undefined))).toEqual([]);

  const raise = (value) => {
    Math.max(value, 1);
  };
  expect(await notesOf((id) => raise(id))).toEqual([
    expect.stringMatching(/a function that has no `return`/),
  ]);
});

test('any other callback that is called for its result and has no return is named in a warning', async () => {
  const forgetful = (a) => {
    String(a);
  };
  const job = (graph) => {
    graph.mapVertices(forgetful).joinVertices([], forgetful).mapEdges(forgetful).groupEdges(forgetful);
    graph.subgraph({ vpred: forgetful, epred: forgetful }).vertices.mapValues(forgetful);
    graph.edges.filter(forgetful);
    const aggregators = { total: { initial: 0, merge: forgetful } };
    graph.compute({ compute: forgetful, combiner: forgetful, stopWhen: forgetful, aggregators });
  };
  const { notes } = await runInProcess(job, TRIANGLE);
  expect(notes.map((note) => note.split(' has no `return`')[0])).toEqual([
    'the argument of mapVertices',
    'the second argument of joinVertices',
    'the function of mapEdges',
    'the argument of groupEdges',
    'vpred',
    'the function of epred',
    'the argument of mapValues',
    'the argument of filter',
    'combiner',
    'the merge of the aggregator "total"',
  ]);
});
