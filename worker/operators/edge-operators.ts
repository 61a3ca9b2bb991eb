import { InputError } from '../../shared/errors';
import type { Effects } from '../compiler/effects';
import type { Reads } from '../compiler/reads';
import { blame, onEdge } from '../engine/blame';
import { attrReader } from '../engine/edge-scan';
import { edgeResultCopier, LentValues } from '../engine/isolation';
import { edgeLoop } from '../engine/kernels/edge-loop';
import { specialize } from '../engine/kernels/specialize';
import { visitKernel, type VisitFrame } from '../engine/kernels/visit';
import { mirrorValues } from '../engine/partition/mirrors';
import { edgesAmong, keepEdges } from '../engine/partition/reshape';
import { sidesRead } from '../engine/partition/sides';
import { SpillableValues } from '../storage/spillable-values';
import type { Edges } from '../storage/edges';
import { ValuesBuilder } from '../storage/values';
import type { IndexedPartition } from '../engine/partition/indexed';
import type { Vertices } from '../storage/vertices';

/** A user's function of an edge, or of a triplet. */
export interface EdgeCallback {
  operator: string;
  /** Names the callback, for its kernel. */
  key: string;
  callback: VisitFrame['callback'];
  reads: Reads;
  effects: Effects;
}

/**
 * Calls the callback on each edge of one block, or on those flagged in `only`, and hands its result to `take`.
 * Every block must be visited, in order.
 */
type BlockVisit = (block: number, take: VisitFrame['take'], only?: Uint8Array) => void;

/** With `vertices`, the callback gets triplets. */
export async function prepareVisits(
  partition: IndexedPartition,
  edges: Edges,
  vertices: Vertices | undefined,
  { operator, key, callback, reads, effects }: EdgeCallback,
): Promise<BlockVisit> {
  const { topology, attrs, flipped, missingWeight } = edges;
  const { blocks, ids } = topology;
  const sides = vertices ? sidesRead(reads, edges) : 0;
  const values = vertices && sides !== 0 ? await mirrorValues(partition, topology, vertices, sides) : [];
  const gaps = reads.attr && missingWeight !== undefined;
  const settings = { ...reads, flipped, gaps, triplets: vertices !== undefined };
  const eachEdge = specialize(edgeLoop, JSON.stringify(settings) + key);
  const visitorFor = specialize(visitKernel, JSON.stringify(settings) + key, settings);
  const lent = new LentValues(values, effects.mayChange);
  const copyResult = effects.mayChange || effects.mayShareCaptured ? edgeResultCopier(values) : undefined;
  return (block, take, only) => {
    const frame: VisitFrame = {
      ids,
      readValue: lent.read,
      readAttr: attrReader(attrs?.[block].values, effects.mayChange),
      only,
      callback,
      copyResult,
      take,
      blame: (error, src, dst) => blame(error, operator, onEdge(ids[src], ids[dst])),
      missingWeightError: () => new InputError(missingWeight!),
    };
    eachEdge(blocks[block], visitorFor(frame));
    const damage = block === blocks.length - 1 && lent.damage(operator, ids);
    if (damage) throw damage;
  };
}

export async function mapEdges(
  partition: IndexedPartition,
  edges: Edges,
  vertices: Vertices | undefined,
  map: EdgeCallback,
): Promise<Edges> {
  const { topology, flipped } = edges;
  const visit = await prepareVisits(partition, edges, vertices, map);
  const attrs = topology.blocks.map(({ edgeCount }, block) => {
    const mapped = new ValuesBuilder(edgeCount);
    visit(block, (attr, edge) => mapped.set(edge, attr));
    return new SpillableValues(mapped.build());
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
  const choose = await edgesAmong(partition, edges, vertices);
  const visit = predicate && (await prepareVisits(partition, edges, vertices, predicate));
  return keepEdges(partition, partition.index, edges, (keep, block, number) => {
    choose(keep, block, number);
    visit?.(number, (passes, edge) => (keep[edge] = passes ? 1 : 0), keep);
  });
}

export function removeLoops(partition: IndexedPartition, edges: Edges): Promise<Edges> {
  return keepEdges(partition, partition.index, edges, (keep, { rows, ends, neighbors }) => {
    for (let i = 0, edge = 0; i < rows.length; i++)
      for (; edge < ends[i]; edge++) keep[edge] = Number(neighbors[edge] !== rows[i]);
  });
}
