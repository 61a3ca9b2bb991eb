import type { EdgeDirection } from '../../shared/api/pregel';
import type { EdgeRuns, RowFilter, Take } from './kernels/scan';
import { COLUMN, ROW, sidesOf, type Edges, type Topology } from '../storage/edges';
import { firstAtLeast, groupByKey, IndexSet } from '../storage/index-set';

/** Walking to an edge costs about as much as passing over this many in a scan. */
const WALK_COST = 32;
/** Indexing edges by column costs about as much as this many scans, so it waits until it has been missed as often. */
const INDEX_COST = 6;

export const EVERY_EDGE: RowFilter = { active: new IndexSet(0), whenActive: 'all', whenIdle: 'all' };

interface ColumnIndex {
  missed: number;
  byColumn?: { order: Uint32Array; starts: Uint32Array };
}

const columnIndexes = new WeakMap<Topology, ColumnIndex>();

/** Finds the edges that a direction selects, in time that follows their number when they are few. */
export class ActiveEdges {
  /** Fill it before `select`. */
  readonly slots: IndexSet;
  /** The sides of the matrix at which being active counts. */
  readonly sides: number;
  private readonly topology: Topology;
  private readonly filter: RowFilter;
  private marks?: IndexSet;

  constructor(edges: Edges, direction: EdgeDirection) {
    const { src, dst } = sidesOf(edges);
    this.topology = edges.topology;
    this.slots = new IndexSet(edges.topology.ids.length);
    this.sides = { out: src, in: dst, either: src | dst, both: src | dst }[direction];
    const [whenActive, whenIdle] = takes(this.sides, direction);
    this.filter = { active: this.slots, whenActive, whenIdle };
  }

  /** A filter for a scan of all rows, or else the edges themselves. */
  select(): RowFilter | EdgeRuns {
    const { offsets, columns, columnCounts } = this.topology;
    const { whenActive, whenIdle } = this.filter;
    const slots = this.slots.list();
    const byRow = whenActive !== whenIdle;
    const byColumn = whenIdle === 'some';
    const rows = slots.subarray(0, byRow ? firstAtLeast(slots, offsets.length - 1) : 0);

    let inRows = 0;
    let inColumns = 0;
    for (let i = 0; i < rows.length; i++) inRows += offsets[rows[i] + 1] - offsets[rows[i]];
    if (byColumn) for (let i = 0; i < slots.length; i++) inColumns += columnCounts[slots[i]];
    if (inColumns === columns.length || (inRows === columns.length && whenActive === 'all'))
      return EVERY_EDGE;
    if ((inRows + inColumns) * WALK_COST > columns.length) return this.filter;
    const index = inColumns > 0 ? this.columnIndex() : undefined;
    if (inColumns > 0 && !index) return this.filter;

    const marks = (this.marks ??= new IndexSet(columns.length));
    marks.clear();
    for (const row of rows) {
      for (let edge = offsets[row]; edge < offsets[row + 1]; edge++) {
        if (whenActive === 'all' || this.slots.has(columns[edge])) marks.add(edge);
      }
    }
    if (index) {
      const { order, starts } = index;
      for (let i = 0; i < slots.length; i++) {
        for (let at = starts[slots[i]]; at < starts[slots[i] + 1]; at++) marks.add(order[at]);
      }
    }
    return inRuns(marks.list(), offsets);
  }

  private columnIndex(): ColumnIndex['byColumn'] {
    const { topology } = this;
    const index = columnIndexes.get(topology) ?? { missed: 0 };
    columnIndexes.set(topology, index);
    if (index.missed++ >= INDEX_COST) index.byColumn ??= groupByKey(topology.columns, topology.ids.length);
    return index.byColumn;
  }
}

/** What to take of an active row, and of an idle one. */
function takes(sides: number, direction: EdgeDirection): [Take, Take] {
  if (sides === ROW) return ['all', 'none'];
  if (sides === COLUMN) return ['some', 'some'];
  return direction === 'either' ? ['all', 'some'] : ['some', 'none'];
}

function inRuns(edges: Uint32Array, offsets: Uint32Array): EdgeRuns {
  const rows = new Uint32Array(edges.length);
  const starts = new Uint32Array(edges.length + 1);
  let runs = 0;
  for (let i = 0, next = 0; i < edges.length; i++) {
    if (edges[i] >= offsets[next]) {
      next = firstAtLeast(offsets, edges[i] + 1, next);
      rows[runs++] = next - 1;
    }
    starts[runs] = i + 1;
  }
  return { rows: rows.subarray(0, runs), starts: starts.subarray(0, runs + 1), edges };
}
