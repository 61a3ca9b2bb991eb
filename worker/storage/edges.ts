import type { PartitionStrategy } from '../../shared/api/graph';
import type { Column } from '../../shared/values/column';
import type { Spillable } from './spillable';
import type { SpillableValues } from './spillable-values';
import type { EdgeBlock } from './blocks';
import type { VertexIndex } from './vertices';

/**
 * The vertices that a partition's edges touch, numbered densely. The partition's own vertices come first, with
 * their own indices. Then come the mirrors, owner by owner, each owner's in the owner's order.
 */
export interface Slots {
  /** Each slot's vertex number across the job. */
  numbers: Uint32Array;
  /** For each owner, its first slot and how many it has. */
  starts: Uint32Array;
  counts: Uint32Array;
}

/** Which ends of a partition's edges a vertex is at, as bits. */
export const ROW = 1;
export const NEIGHBOR = 2;

/** An owner's vertices that have a mirror in one other partition, in the order of the slots there. */
export interface Route {
  vertices: Uint32Array;
  /** ROW, NEIGHBOR or both, for each of them. */
  sides: Uint8Array;
}

/**
 * A partition's edges, without their attrs. Rows are destinations unless the edges are flipped, so that a scan
 * merges a vertex's messages in a register.
 */
export interface Topology {
  /** In the order of their rows. None is empty. */
  blocks: EdgeBlock[];
  slots: Slots;
  /** Each slot's id. */
  ids: Column;
  /** For each slot, how many edges here have it as their neighbor. A scan of all edges has no use for it. */
  neighborCounts: Spillable<Uint32Array>;
  /** By the partition that holds the mirrors. */
  routes: Route[];
  /** For each owned vertex, its edges in all partitions. */
  rowDegrees: Uint32Array;
  neighborDegrees: Uint32Array;
  /** How the edges were placed, taking neighbors as sources. */
  strategy: PartitionStrategy;
}

export type Edges = {
  topology: Topology;
  /** Rows are sources. Reversing a graph toggles this and copies nothing. */
  flipped: boolean;
  /** For each block, in the order of its edges. Absent when every attr is 1. */
  attrs?: SpillableValues[];
  /** Set when some weights were empty. They are NaN, and reading one is an error with this message. */
  missingWeight?: string;
  /** Absent when it is the input's. */
  index?: VertexIndex;
};

/** Edges on their way to a partition, by vertex number. */
export interface EdgeList {
  rows: Uint32Array;
  neighbors: Uint32Array;
  attrs?: Column;
}

/** Edges travel in lists of this many, which bounds the memory that a shuffle needs beyond the edges themselves. */
export const LIST_EDGES = 1 << 18;

/** The side of the matrix that sources are on, and that destinations are on. */
export function sidesOf({ flipped }: Edges): { src: number; dst: number } {
  return flipped ? { src: ROW, dst: NEIGHBOR } : { src: NEIGHBOR, dst: ROW };
}

export function degreesOf({ topology, flipped }: Edges): { outDegrees: Uint32Array; inDegrees: Uint32Array } {
  const { rowDegrees, neighborDegrees } = topology;
  return flipped
    ? { outDegrees: rowDegrees, inDegrees: neighborDegrees }
    : { outDegrees: neighborDegrees, inDegrees: rowDegrees };
}
