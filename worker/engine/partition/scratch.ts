import type { ListBuffer } from './edge-queue';
import type { EdgeSorter } from './edge-sort';
import type { PagePool } from './spool';

/** The memory that the steps of one build use in turn. */
export interface Scratch {
  pool: PagePool;
  buffer: ListBuffer;
  sorter: EdgeSorter;
}
