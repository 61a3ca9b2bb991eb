import type { Graph } from '../../shared/api/graph';
import type { VertexSet } from '../../shared/api/sets';
import type { VertexId } from '../../shared/ids';
import { FLAG } from './parameters';

export interface SizesOption {
  /** Gives the number of vertices in each group, at the id that names it. Default: false. */
  sizes?: boolean;
}

export const SIZES = { kind: FLAG, about: 'one row for each group, with its size', default: false };

/** For a graph whose values name each group by one of its vertices. */
export function groupSizes<E>({ vertices }: Graph<VertexId, E>): VertexSet<number> {
  const sizes = vertices
    .toTable()
    .map(([, group]) => [group, 1] as const)
    .reduceByKey((a, b) => a + b);
  return vertices.innerJoin(sizes, (_id, _group, size) => size);
}
