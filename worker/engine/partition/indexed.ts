import type { Partition } from '../../exchange/exchange';
import type { VertexIndex } from '../../storage/vertices';

/** A partition once the graph is loaded, when it knows its vertices. */
export interface IndexedPartition extends Partition {
  readonly index: VertexIndex;
}
