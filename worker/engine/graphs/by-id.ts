// Graphs with different vertices number them differently, so what one takes from another goes by id.
import type { Key } from '../../../shared/api/table';
import { JobError } from '../../../shared/errors';
import type { VertexId } from '../../../shared/ids';
import { gather, type Column } from '../../../shared/values/column';
import type { EdgeList, Edges } from '../../storage/edges';
import { positionsByOwner } from '../../storage/id-table';
import { drain } from '../../storage/row-store';
import { ValuesBuilder } from '../../storage/values';
import { asId, findVertex, type Vertices } from '../../storage/vertices';
import { showId } from '../blame';
import type { Merger } from '../merger';
import { buildEdges } from '../partition/build';
import { EdgeSorter } from '../partition/edge-sort';
import type { IndexedPartition } from '../partition/indexed';
import { listEdges } from '../partition/reshape';
import { keyOfValue, sameKey, showRow, type Pair } from '../tables/keys';
import { reducedByKey, type Feed } from '../tables/shuffle';

/** No vertex has this number. */
export const NOWHERE = 2 ** 32 - 1;

/** What each id's owner answers. It is given the vertex's index, which is −1 for an id that it does not have. */
export async function askOwners(
  partition: IndexedPartition,
  ids: Column,
  answer: (vertex: number, id: VertexId) => number,
): Promise<Uint32Array> {
  const positions = positionsByOwner(ids, partition.count);
  const questions = (await partition.swap((owner) => gather(ids, positions[owner]))) as VertexId[][];
  const answers = await partition.swap((to) =>
    Uint32Array.from(questions[to], (id) => answer(findVertex(partition.index, id), id)),
  );
  const inOrder = new Uint32Array(ids.length);
  answers.forEach((some, owner) => some.forEach((found, i) => (inOrder[positions[owner][i]] = found)));
  return inOrder;
}

/** Takes rows of `[id, value]` to the vertices' owners. Ids that the graph lacks are dropped. */
export async function verticesFromRows(
  partition: IndexedPartition,
  feed: Feed<Pair>,
  merger: Merger<Key>,
  roomBytes: number,
): Promise<Vertices> {
  const { index } = partition;
  const byId: Feed<Pair> = (take) =>
    feed(([written, value]) => {
      const id = asId(written, index);
      if (id !== undefined) take([id, value]);
    });
  const values = new ValuesBuilder(index.ids.length);
  const present = new Uint8Array(index.ids.length);
  drain(await reducedByKey(partition, byId, merger, roomBytes), (row) => {
    const [id, value] = row as [VertexId, unknown];
    const vertex = findVertex(index, id);
    if (vertex < 0) return;
    values.set(vertex, value);
    present[vertex] = 1;
  });
  return { values: values.build(), present };
}

/** A table has no last row that could win, so two rows of one id must agree. */
export function oneValueEach(operator: string): Merger<Key> {
  return {
    own: (value) => value,
    merge(first, second, id) {
      if (sameKey(keyOfValue(first), keyOfValue(second))) return first;
      throw new JobError(
        `the table of ${operator} has two values for the vertex ${showId(id)}, ${showRow(first)} and ` +
          `${showRow(second)}: merge them with reduceByKey first`,
      );
    },
  };
}

/** Another graph's edges among this graph's vertices, without their attrs. */
export async function renumberedEdges(partition: IndexedPartition, edges: Edges): Promise<Edges> {
  const { index } = partition;
  const { ids, strategy } = edges.topology;
  const numbers = await askOwners(
    partition,
    Array.from(ids, (id) => asId(id, index) ?? NaN),
    (vertex) => (vertex < 0 ? NOWHERE : partition.number * index.stride + vertex),
  );
  const lists = listEdges({ ...edges, attrs: undefined }, numbers);
  return { ...(await buildEdges(partition, index, withBothEnds(lists), strategy)), flipped: edges.flipped };
}

/** Leaves out the edges that have an end at `NOWHERE`. */
export function* withBothEnds(lists: Iterable<EdgeList>): Generator<EdgeList> {
  const sorter = new EdgeSorter();
  for (const list of lists)
    yield sorter.where(list, (edge) => list.rows[edge] !== NOWHERE && list.neighbors[edge] !== NOWHERE);
}
