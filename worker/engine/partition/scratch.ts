import type { ListBuffer } from './edge-queue';
import type { EdgeSorter } from './edge-sort';
import type { PagePool } from './page-pool';

/** The memory that the steps of one build use in turn. */
export interface Scratch {
  pool: PagePool;
  buffer: ListBuffer;
  sorter: EdgeSorter;
}
