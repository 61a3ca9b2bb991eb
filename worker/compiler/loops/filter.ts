import type { FunctionBuilder, Local } from '../wasm/function-builder';
import { f64, i32, type I32 } from '../wasm/instructions';
import { ModuleBuilder } from '../wasm/module-builder';
import type { Layout, Workspace } from './workspace';

/** Which of a row's edges are taken: none, those whose neighbor is active, or all. */
export const Take = { none: 0, some: 1, all: 2 } as const;
export type Take = (typeof Take)[keyof typeof Take];

/** Edges are tested this many at a time, so that a stretch of idle neighbors costs one branch. */
const GROUP = 4;

/** Four times as fast as the same loops in JavaScript, so callbacks of either kind get their edges from these. */
export interface FilterLoops {
  /**
   * Drops the window's edges that are not to be taken, and the rows that this empties. It lists the remaining edges'
   * old numbers in `numbers`, and returns how many rows remain.
   */
  filter(rowCount: number, whenActive: Take, whenIdle: Take): number;
  /** Does the same to the column of attrs at an address, which still holds those of all edges. */
  compact(edgeCount: number, column: number): void;
}

export function compileFilter({ layout, memory }: Workspace): FilterLoops {
  const module = new ModuleBuilder();
  module.export('filter', { rowCount: 'i32', whenActive: 'i32', whenIdle: 'i32' }, 'i32', (fn, given) => {
    const [at, keptAt, keptRowAt] = [fn.declare('i32'), fn.declare('i32'), fn.declare('i32')];
    fn.for(0, i32.shl(given.rowCount, 2), 4, (rowAt, nextRow) => {
      const row = fn.local(i32.load(rowAt, layout.rows));
      const end = fn.local(i32.shl(i32.load(rowAt, layout.ends), 2));
      const take = fn.local(i32.select(i32.load8U(row, layout.active), given.whenActive, given.whenIdle));
      const keptBefore = fn.local(keptAt);
      const edges = { at, end, keptAt };
      fn.if(i32.eq(take, Take.some), () => keepActive(fn, layout, edges));
      fn.if(i32.eq(take, Take.all), () => keepEach(fn, layout, edges, () => i32.const(1)));
      fn.set(at, end);
      fn.jumpIf(i32.eq(keptAt, keptBefore), nextRow);
      fn.do(i32.store(keptRowAt, row, layout.rows));
      fn.do(i32.store(keptRowAt, i32.shrU(keptAt, 2), layout.ends));
      fn.increment(keptRowAt, 4);
    });
    fn.return(i32.shrU(keptRowAt, 2));
  });
  module.export('compact', { edgeCount: 'i32', column: 'i32' }, undefined, (fn, { edgeCount, column }) => {
    fn.for(0, i32.shl(edgeCount, 2), 4, (at) => {
      const attr = f64.load(i32.add(column, i32.shl(i32.load(at, layout.numbers), 3)));
      fn.do(f64.store(i32.add(column, i32.shl(at, 1)), attr));
    });
  });
  return module.instantiate(memory).functions as unknown as FilterLoops;
}

/** Byte offsets among the window's neighbors: the next edge, the row's end, and where the next kept edge goes. */
type Cursor = Record<'at' | 'end' | 'keptAt', Local<'i32'>>;

function keepActive(fn: FunctionBuilder, layout: Layout, cursor: Cursor): void {
  const { at, end } = cursor;
  const isActive = (neighbor: I32): I32 => i32.load8U(neighbor, layout.active);
  fn.while(i32.leU(i32.add(at, 4 * GROUP), end), () => {
    const neighbors = Array.from({ length: GROUP }, (_, i) =>
      fn.local(i32.load(at, layout.neighbors + 4 * i)),
    );
    const flags = neighbors.map((neighbor): I32 => fn.local(isActive(neighbor)));
    fn.if(
      flags.reduce((any, flag) => i32.or(any, flag)),
      () => neighbors.forEach((neighbor, i) => keep(fn, layout, cursor, i, neighbor, flags[i])),
    );
    fn.increment(at, 4 * GROUP);
  });
  keepEach(fn, layout, cursor, isActive);
}

function keepEach(fn: FunctionBuilder, layout: Layout, cursor: Cursor, flagOf: (neighbor: I32) => I32): void {
  fn.while(i32.ltU(cursor.at, cursor.end), () => {
    const neighbor = fn.local(i32.load(cursor.at, layout.neighbors));
    keep(fn, layout, cursor, 0, neighbor, flagOf(neighbor));
    fn.increment(cursor.at, 4);
  });
}

/** Writes the edge in any case, and moves on only if its flag is 1: the processor could not predict a branch. */
function keep(
  fn: FunctionBuilder,
  layout: Layout,
  { at, keptAt }: Cursor,
  ahead: number,
  neighbor: I32,
  flag: I32,
): void {
  fn.do(i32.store(keptAt, neighbor, layout.neighbors));
  fn.do(i32.store(keptAt, i32.add(i32.shrU(at, 2), ahead), layout.numbers));
  fn.increment(keptAt, i32.shl(flag, 2));
}
