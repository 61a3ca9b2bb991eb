import { randomInt } from 'node:crypto';
import { JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { copyValue } from '../../shared/values/copy';
import { hashId, mix, ownerOf } from '../storage/id-table';
import type { IndexedPartition } from '../engine/partition/indexed';
import { asId, findVertex, includes, type Vertices } from '../storage/vertices';
import { readerOf } from '../storage/values';
import { Best } from './actions';
import { wrongArgument } from './arguments';
import type { IdSpace } from './id-space';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { forEachVertex } from './vertex-operators';

/**
 * Answers at once, so only the id's owner can tell that it is missing, and it ends the job. `subset` is given for
 * a graph whose vertices may not be the input's; an action checks them before the job can finish.
 */
export function lookUpId(
  runtime: Runtime,
  written: unknown,
  ids: IdSpace,
  subset?: Stage<Vertices>,
): VertexId {
  const missing = (): JobError =>
    new JobError(
      written === undefined
        ? 'vertexId was given undefined: is a --param missing?'
        : `the vertex ${JSON.stringify(String(written))} is not in the graph`,
    );
  const { id, owner, vertex }: ReturnType<typeof locate> =
    ids === runtime.ids ? locate(runtime, written) : { id: asId(written, { idKind: ids.kind }), vertex: -1 };
  if (id === undefined || (owner && vertex < 0)) {
    const error = missing();
    void runtime.master.fail(error);
    throw error;
  }
  if (subset && !runtime.working) {
    const error = missing();
    void runtime.action(
      ['vertexId', id],
      [subset],
      (partition, vertices) => {
        if (ownerOf(id, partition.count) === partition.number && memberOf(partition, vertices, id) < 0)
          throw error;
      },
      () => undefined,
    );
  }
  return id;
}

export function lookUpValue(runtime: Runtime, stage: Stage<Vertices>, written: unknown): Promise<unknown> {
  if (typeof written !== 'number' && typeof written !== 'string' && typeof written !== 'bigint')
    throw wrongArgument('the argument of lookup', 'a vertex id', written);
  return runtime.action(
    ['lookup', written],
    [stage],
    (partition, vertices) => {
      const id = asId(written, partition.index);
      const vertex = id === undefined ? -1 : memberOf(partition, vertices, id);
      return vertex < 0 ? [] : [readerOf(vertices.values)(vertex)];
    },
    (found) => copyValue(found.flat()[0]),
  );
}

/** The id's index if this partition owns it and the set has it, or else −1. */
function memberOf({ index, number, count }: IndexedPartition, vertices: Vertices, id: VertexId): number {
  const vertex = ownerOf(id, count) === number ? findVertex(index, id) : -1;
  return vertex >= 0 && includes(vertices, vertex) ? vertex : -1;
}

/** Of a job's tasks, exactly one says so of an id that the input lacks. */
export function findsMissing(runtime: Runtime, written: unknown): boolean {
  const { id, owner, vertex } = locate(runtime, written);
  return id === undefined ? runtime.partitions[0].number === 0 : owner !== undefined && vertex < 0;
}

/** `owner` is absent when another task holds the partition. */
function locate(
  { partitions }: Runtime,
  written: unknown,
): { id?: VertexId; owner?: IndexedPartition; vertex: number } {
  const id = asId(written, partitions[0].index);
  const owner = partitions.find(({ number, count }) => id !== undefined && ownerOf(id, count) === number);
  return { id, owner, vertex: owner ? findVertex(owner.index, id!) : -1 };
}

/** The vertex whose id hashes lowest, so that a seed picks the same one whatever the partitioning. */
export function pickRandomVertex(
  runtime: Runtime,
  stage: Stage<Vertices>,
  ids: IdSpace,
  seed?: number,
): Promise<VertexId> {
  type Ticket = [draw: number, id: VertexId];
  const lowestFirst = (a: Ticket, b: Ticket): number => a[0] - b[0] || ids.compare(a[1], b[1]);
  return runtime.action(
    ['pickRandomVertex', seed],
    [stage],
    (partition, vertices) => {
      const salt = hashId(String(seed ?? randomInt(2 ** 32)));
      const best = new Best(1, lowestFirst);
      forEachVertex(partition, vertices, 'pickRandomVertex', (id) => best.add([mix(hashId(id) ^ salt), id]));
      return best.list();
    },
    (tickets) => {
      const [winner] = tickets.flat().sort(lowestFirst);
      if (!winner) throw new JobError('pickRandomVertex needs a graph with a vertex');
      return winner[1];
    },
  );
}
