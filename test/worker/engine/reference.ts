import fc from 'fast-check';
import { PARTITION_STRATEGIES } from '../../../shared/api/graph';

/** GraphX's Pregel loop, written plainly. Callbacks get copies, so none can change another's value. */
export function referencePregel(start: Map<unknown, unknown>, edges, program) {
  const {
    initialMsg,
    maxIterations = Infinity,
    activeDirection = 'either',
    vprog,
    sendMsg,
    mergeMsg,
  } = program;
  const values = new Map(start);
  const activeMessages = [];
  let inbox = new Map([...values.keys()].map((id) => [id, initialMsg]));
  for (let superstep = 0; inbox.size > 0; superstep++) {
    for (const [id, message] of inbox)
      values.set(id, vprog(id, copy(values.get(id)), copy(message), { superstep }));
    const outbox = new Map();
    const sendTo = (id) => (message) =>
      void outbox.set(id, outbox.has(id) ? mergeMsg(outbox.get(id), copy(message)) : copy(message));
    for (const [srcId, dstId, attr = 1] of superstep < maxIterations ? edges : []) {
      const [src, dst] = [inbox.has(srcId), inbox.has(dstId)];
      if (!{ out: src, in: dst, either: src || dst, both: src && dst }[activeDirection]) continue;
      const ends = { srcId, dstId, attr, srcAttr: values.get(srcId), dstAttr: values.get(dstId) };
      const pairs = sendMsg({ ...ends, sendToSrc: sendTo(srcId), sendToDst: sendTo(dstId) });
      for (const [id, message] of pairs || []) sendTo(id)(message);
    }
    activeMessages.push(outbox.size);
    inbox = outbox;
  }
  return { values, activeMessages };
}

/** Covers the values that these tests use. */
function copy(value) {
  if (value instanceof Set) return new Set(value);
  return typeof value === 'object' ? JSON.parse(JSON.stringify(value)) : value;
}

export const SEED = 20_261_221;

/** Multigraphs with loops, parallel edges and isolated vertices, whose ids are 0 to n − 1. */
export const multigraphs = (most = 12) =>
  fc.integer({ min: 1, max: most }).chain((count) => {
    const vertex = fc.nat(count - 1);
    const edges = fc.array(fc.tuple(vertex, vertex, fc.integer({ min: 1, max: 9 })), {
      maxLength: 3 * count,
      size: 'max',
    });
    return fc.record({ vertices: fc.constant([...Array(count).keys()]), edges });
  });

export const layouts = fc.record({
  partitions: fc.integer({ min: 1, max: 7 }),
  workers: fc.integer({ min: 1, max: 3 }),
  strategy: fc.constantFrom(...PARTITION_STRATEGIES),
});

export const directions = fc.constantFrom('out', 'in', 'either', 'both');
