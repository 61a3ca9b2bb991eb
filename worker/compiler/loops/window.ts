import type { EdgeRows, SelectedEdges } from '../../storage/blocks';
import { columnsOf, gatherInto, type Unboxed } from '../../storage/values';
import { compileFilter, type FilterLoops, type Take } from './filter';
import type { Workspace } from './workspace';

/** From this part of a block on, copying all of its attrs is faster than picking out the selected ones. */
const COPY_ALL_FROM = 0.25;

/** The part of a workspace through which edges, vertices and messages pass, a block at a time. */
export class EdgeWindow {
  readonly rows: Uint32Array;
  readonly ends: Uint32Array;
  readonly neighbors: Uint32Array;
  readonly attrs: Float64Array[];
  private readonly numbers: Uint32Array;
  private loops?: FilterLoops;
  private filtered?: EdgeRows;

  constructor(
    private readonly workspace: Workspace,
    readonly length: number,
  ) {
    const { layout } = workspace;
    this.rows = workspace.words(layout.rows, length);
    this.ends = workspace.words(layout.ends, length);
    this.neighbors = workspace.words(layout.neighbors, length);
    this.numbers = workspace.words(layout.numbers, length);
    this.attrs = layout.attrs.map((address) => workspace.numbers(address, length));
  }

  /** For each slot, whether `filter` is to take it as active. All start as 0. */
  activeFlags(): Uint8Array {
    const { memory, layout, slotCount } = this.workspace;
    return new Uint8Array(memory.buffer, layout.active, slotCount).fill(0);
  }

  /** Selects from a whole block. The selection lies in the window, until the next use of it. */
  filter({ rows, attrs }: SelectedEdges, whenActive: Take, whenIdle: Take): SelectedEdges | undefined {
    this.copyRows(rows);
    const rowCount = (this.loops ??= compileFilter(this.workspace)).filter(
      rows.rows.length,
      whenActive,
      whenIdle,
    );
    if (rowCount === 0) return undefined;
    const edgeCount = this.ends[rowCount - 1];
    this.filtered = {
      rows: this.rows.subarray(0, rowCount),
      ends: this.ends.subarray(0, rowCount),
      neighbors: this.neighbors.subarray(0, edgeCount),
    };
    return { rows: this.filtered, attrs, numbers: this.numbers.subarray(0, edgeCount) };
  }

  /** Makes the window hold the edges, and if asked their attrs, which must be unboxed. */
  show({ rows, attrs, numbers }: SelectedEdges, withAttrs: boolean): void {
    const isHere = rows === this.filtered;
    if (!isHere) this.copyRows(rows);
    if (!withAttrs) return;
    columnsOf(attrs!.values as Unboxed).forEach((column, field) => {
      if (numbers && !(isHere && numbers.length >= COPY_ALL_FROM * column.length)) {
        gatherInto(this.attrs[field], column, numbers);
      } else {
        this.attrs[field].set(column);
        if (numbers && numbers.length < column.length)
          this.loops!.compact(numbers.length, this.workspace.layout.attrs[field]);
      }
    });
  }

  private copyRows({ rows, ends, neighbors }: EdgeRows): void {
    this.rows.set(rows);
    this.ends.set(ends);
    this.neighbors.set(neighbors);
  }
}
