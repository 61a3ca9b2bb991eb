import type { EdgeRows } from '../../storage/blocks';

export interface EdgeVisitor {
  /** `edge` counts from the first of the given rows. */
  visit(row: number, neighbor: number, edge: number): void;
  endRow?(row: number): void;
}

export type EdgeLoop = ReturnType<typeof edgeLoop>;

/** The loop through which every JavaScript callback meets edges. Its compiled twin is in compiler/loops/scan.ts. */
export function edgeLoop() {
  return function eachEdge({ rows, ends, neighbors }: EdgeRows, visitor: EdgeVisitor): void {
    for (let i = 0, edge = 0; i < rows.length; i++) {
      const row = rows[i];
      for (const end = ends[i]; edge < end; edge++) visitor.visit(row, neighbors[edge], edge);
      visitor.endRow?.(row);
    }
  };
}
