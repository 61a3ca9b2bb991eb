import { InputError } from '../../shared/errors';
import { withValue, type Column } from '../../shared/values/column';
import { specialize, withRoomToInline } from '../engine/kernels/specialize';
import { visitKernel, type VisitFrame } from '../engine/kernels/visit';
import { COLUMN, ROW, type Edges } from '../storage/edges';
import { mirrorValues } from '../engine/partition/mirrors';
import { keepEdges } from '../engine/partition/reshape';
import { membersOf, type IndexedPartition, type Vertices } from '../storage/vertices';
import { blame, onEdge } from '../engine/blame';
import { sidesRead, type Reads } from '../compiler/reads';

/** A user's function of an edge, or of a triplet. */
export interface EdgeCallback {
  operator: string;
  /** Names the callback, for its kernel. */
  key: string;
  callback: VisitFrame['callback'];
  reads: Reads;
}

/** Calls the callback on each edge, or with `vertices` on each triplet, and hands its result to `take`. */
export async function forEachEdge(
  partition: IndexedPartition,
  edges: Edges,
  vertices: Vertices | undefined,
  { operator, key, callback, reads }: EdgeCallback,
  take: VisitFrame['take'],
  only?: Uint8Array,
): Promise<void> {
  const { topology, attrs, flipped, missingWeight } = edges;
  const { offsets, columns, ids } = topology;
  const sides = vertices ? sidesRead(reads, edges) : 0;
  const values = vertices && sides !== 0 ? await mirrorValues(partition, topology, vertices, sides) : [];
  const gaps = reads.attr && missingWeight !== undefined;
  const settings = { ...reads, flipped, gaps, triplets: vertices !== undefined };
  const visitRows = specialize(visitKernel, JSON.stringify(settings) + key, settings);
  const frame: VisitFrame = {
    ...{ offsets, columns, ids, values, attrs, only, callback, take },
    blame: (error, src, dst) => blame(error, operator, onEdge(ids[src], ids[dst])),
    missingWeightError: () => new InputError(missingWeight!),
  };
  withRoomToInline(() => visitRows(frame));
}

export async function mapEdges(
  partition: IndexedPartition,
  edges: Edges,
  vertices: Vertices | undefined,
  map: EdgeCallback,
): Promise<Edges> {
  const { topology, flipped } = edges;
  let attrs: Column = new Float64Array(topology.columns.length);
  await forEachEdge(partition, edges, vertices, map, (attr, edge) => {
    if (typeof attr === 'number') attrs[edge] = attr;
    else attrs = withValue(attrs, edge, attr);
  });
  return { topology, flipped, attrs };
}

/** Keeps the edges whose ends are both among `vertices`, and which pass the predicate, if there is one. */
export async function filterEdges(
  partition: IndexedPartition,
  edges: Edges,
  vertices: Vertices,
  predicate?: EdgeCallback,
): Promise<Edges> {
  const { topology } = edges;
  const ones = { values: new Float64Array(vertices.values.length), present: vertices.present };
  for (const vertex of membersOf(vertices)) ones.values[vertex] = 1;
  const present = (await mirrorValues(partition, topology, ones, ROW | COLUMN)) as Float64Array;
  const { offsets, columns } = topology;
  const keep = new Uint8Array(columns.length);
  for (let row = 0; row < offsets.length - 1; row++) {
    if (present[row] === 0) continue;
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) keep[edge] = present[columns[edge]];
  }
  if (predicate) {
    await forEachEdge(
      partition,
      edges,
      vertices,
      predicate,
      (passes, edge) => (keep[edge] = passes ? 1 : 0),
      keep,
    );
  }
  return keepEdges(partition, partition.index, edges, keep);
}

export function removeLoops(partition: IndexedPartition, edges: Edges): Promise<Edges> {
  const { offsets, columns } = edges.topology;
  const keep = new Uint8Array(columns.length);
  for (let row = 0; row < offsets.length - 1; row++) {
    for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) keep[edge] = columns[edge] === row ? 0 : 1;
  }
  return keepEdges(partition, partition.index, edges, keep);
}
