import { randomInt } from 'node:crypto';
import { JobError } from '../../shared/errors';
import type { VertexId } from '../../shared/ids';
import { hashId, mix, ownerOf } from '../storage/id-table';
import type { IndexedPartition } from '../engine/partition/indexed';
import { asId, findVertex, includes, type Vertices } from '../storage/vertices';
import { Best } from './actions';
import type { Runtime } from './runtime';
import type { Stage } from './stages';
import { forEachVertex } from './vertex-operators';

/**
 * Answers at once, so only the id's owner can tell that it is missing, and it ends the job. `subset` is given for
 * a graph that may lack some of the input's vertices; an action checks that before the job can finish.
 */
export function lookUpId(runtime: Runtime, written: unknown, subset?: Stage<Vertices>): VertexId {
  const missing = (): JobError =>
    new JobError(
      written === undefined
        ? 'vertexId was given undefined: is a --param missing?'
        : `the vertex ${JSON.stringify(String(written))} is not in the graph`,
    );
  const { id, owner, vertex } = locate(runtime, written);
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
        if (partition === owner && !includes(vertices, vertex)) throw error;
      },
      () => undefined,
    );
  }
  return id;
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
export function pickRandomVertex(runtime: Runtime, stage: Stage<Vertices>, seed?: number): Promise<VertexId> {
  type Ticket = [draw: number, id: VertexId];
  const lowestFirst = (a: Ticket, b: Ticket): number => a[0] - b[0] || runtime.compareIds(a[1], b[1]);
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
