import { resultOf } from './in-process';

const ONE_EDGE = { edges: [[1, 2, 5]] };
const received = (sendMsg, fields?) => (graph) =>
  graph
    .mapVertices((id) => 10 * id)
    .aggregateMessages(sendMsg, (a) => a, fields)
    .collect();

test('an edge can be spread', async () => {
  const job = received((edge) => edge.sendToDst({ ...edge }));
  expect(await resultOf(job, ONE_EDGE)).toEqual([
    [2, { srcId: 1, dstId: 2, attr: 5, srcAttr: 10, dstAttr: 20 }],
  ]);
  const rest = received(({ srcId, ...others }) => [[srcId, others.dstAttr]]);
  expect(await resultOf(rest, ONE_EDGE)).toEqual([[1, 20]]);
});

test('an edge that is handed on refuses only what is read and missing', async () => {
  const reading = (name) => received((edge) => edge.sendToDst(edge[name]), 'src');
  const gap = { edges: [[1, 2, NaN]] };
  expect(await resultOf(reading('srcAttr'), gap)).toEqual([[2, 10]]);
  await expect(resultOf(reading('attr'), gap)).rejects.toThrow('a weight is empty');
  await expect(resultOf(reading('dstAttr'), gap)).rejects.toThrow('its tripletFields leave out');
});

test("a union that adds the smaller set to the larger leaves the senders' sets as they were", async () => {
  const setOf = (id) => new Set(Array.from({ length: id === 4 ? 9 : 1 }, (_, i) => 10 * id + i));
  const job = async (graph) => {
    const sets = graph.mapVertices(setOf);
    const unions = sets.aggregateMessages(
      (edge) => edge.sendToDst(edge.srcAttr),
      (a, b) => {
        const [larger, smaller] = a.size < b.size ? [b, a] : [a, b];
        for (const member of smaller) larger.add(member);
        return larger;
      },
    );
    return [await unions.mapValues((union) => union.size).collect(), await sets.vertices.collect()];
  };
  expect(await resultOf(job, { edges: [1, 2, 3, 4].map((id) => [id, 5]) })).toEqual([
    [[5, 12]],
    [1, 2, 3, 4, 5].map((id) => [id, setOf(id)]),
  ]);
});

test.each([
  [(graph) => graph.vertices.filter(async () => false).count(), 'the argument of filter may not be async'],
  [(graph) => graph.subgraph({ epred: async () => false }).numEdges(), 'epred may not be async'],
  [(graph) => graph.compute({ async compute() {} }).summary(), 'compute may not be async'],
  [(graph) => graph.vertices.collect(2), 'the argument of collect must be an object of options'],
  [(graph) => graph.pregel({ vprog: Math.min, sendMsg() {}, mergeMsg: Math.min }), 'pregel needs initialMsg'],
])('%s is refused', async (job, message) => {
  await expect(resultOf(job, ONE_EDGE)).rejects.toThrow(message);
});

test('a light callback meets each edge once and in order, in rows of any length and whichever way it sends', async () => {
  const lengths = [1, 2, 3, 4, 5, 6];
  const edges = lengths.flatMap((length) => Array.from({ length }, (_, i) => [0, length, i + 1]));
  const join = (a, b) => a + b;
  const toDst = (graph) => graph.aggregateMessages((edge) => edge.sendToDst(`${edge.attr}`), join).collect();
  const toSrc = (graph) => graph.aggregateMessages((edge) => edge.sendToSrc(edge.attr), join).collect();
  expect(await resultOf(toDst, { edges })).toEqual(lengths.map((n) => [n, '123456'.slice(0, n)]));
  expect(await resultOf(toSrc, { edges })).toEqual([[0, 1 + 3 + 6 + 10 + 15 + 21]]);
});
