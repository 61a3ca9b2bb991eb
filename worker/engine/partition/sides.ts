import type { Reads } from '../../compiler/reads';
import { sidesOf, type Edges } from '../../storage/edges';

/** The sides of the matrix whose mirrors need values. */
export function sidesRead(reads: Reads, edges: Edges): number {
  const { src, dst } = sidesOf(edges);
  return (reads.src ? src : 0) | (reads.dst ? dst : 0);
}
