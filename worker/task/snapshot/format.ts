/*
 * Version 1 of a named graph's snapshot. Each partition has a manifest, which names blobs in the same forms as a
 * checkpoint's. Graphs outlive releases, so a change to those forms needs a new version here too.
 */
import type { StoredEdges, StoredIndex, StoredVertices } from '../checkpoint/format';

export const SNAPSHOT_VERSION = 1;

export interface SnapshotManifest {
  version: typeof SNAPSHOT_VERSION;
  index: StoredIndex;
  /** Every vertex of the index is present. */
  vertices: StoredVertices;
  edges: StoredEdges;
}
