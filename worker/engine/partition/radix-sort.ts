import { InputError } from '../../../shared/errors';
import type { FunctionBuilder, Local } from '../../compiler/wasm/function-builder';
import { i32, i64, type I32 } from '../../compiler/wasm/instructions';
import { ModuleBuilder } from '../../compiler/wasm/module-builder';

/** One pass sorts by `((key - first) >>> shift) & mask`, which is below `count`. Only the first may bring its keys. */
export interface Digit {
  of: 'rows' | 'neighbors' | Uint32Array;
  count: number;
  first?: number;
  shift?: number;
  mask?: number;
}

export interface Sortable {
  rows: Uint32Array;
  neighbors: Uint32Array;
  weights?: Float64Array;
}

const WASM_PAGE_BYTES = 1 << 16;
/** The memory that a thread keeps. A longer list gets one of its own. */
const KEPT_BYTES = 32 << 20;
const MOST_BYTES = 2 ** 32;

/** A processor may hold back each load until it knows where the stores before it go. A group's keys wait only once. */
const GROUP_EDGES = 8;

let kept: Machine | undefined;

/**
 * Stable counting sorts, one for each digit, from `source` into `target`. Returns where the edges with each value of
 * the last digit end, in an array that is good until the next call. In JavaScript a pass took four times as long.
 */
export function radixSort(source: Sortable, target: Sortable, digits: Digit[]): Uint32Array {
  const { length } = source.rows;
  const sideBytes = length * (source.weights ? 16 : 8);
  const keys = 2 * sideBytes;
  const ends = keys + (typeof digits[0].of === 'string' ? 0 : 4 * length);
  const bytes = ends + 4 * Math.max(...digits.map(({ count }) => count));
  const { buffer, functions } = bytes <= KEPT_BYTES ? (kept ??= machineOf(KEPT_BYTES)) : machineOf(bytes);
  const sideAt = (side: number): Sortable => ({
    rows: new Uint32Array(buffer, side, length),
    neighbors: new Uint32Array(buffer, side + 4 * length, length),
    weights: source.weights && new Float64Array(buffer, side + 8 * length, length),
  });

  let [from, to] = [0, sideBytes];
  copy(source, sideAt(from));
  const pass = source.weights ? functions.passWithWeights : functions.pass;
  for (const { of, count, first = 0, shift = 0, mask = -1 } of digits) {
    if (typeof of !== 'string') new Uint32Array(buffer, keys, length).set(of);
    new Uint32Array(buffer, ends, count).fill(0);
    const keysAt = of === 'rows' ? from : of === 'neighbors' ? from + 4 * length : keys;
    pass(from, to, 4 * length, keysAt, first, shift, mask, ends, ends + 4 * count);
    [from, to] = [to, from];
  }
  copy(sideAt(from), target);
  return new Uint32Array(buffer, ends, digits.at(-1)!.count);
}

function copy(source: Sortable, target: Sortable): void {
  target.rows.set(source.rows);
  target.neighbors.set(source.neighbors);
  if (source.weights) target.weights!.set(source.weights);
}

type Machine = ReturnType<typeof machineOf>;

const PARAMETERS = {
  from: 'i32',
  to: 'i32',
  /** Of the rows. A side is the rows, the neighbors and then any weights. */
  bytes: 'i32',
  keys: 'i32',
  first: 'i32',
  shift: 'i32',
  mask: 'i32',
  counters: 'i32',
  countersEnd: 'i32',
} as const;

/** The memory never grows: that would detach a buffer, after which V8 checks each access to any typed array. */
function machineOf(bytes: number) {
  if (bytes >= MOST_BYTES) {
    throw new InputError(
      'a few vertices have more edges than one partition can sort; use more --partitions, with RandomVertexCut',
    );
  }
  const module = new ModuleBuilder();
  module.export('pass', PARAMETERS, undefined, (fn, parameters) => buildPass(fn, parameters, false));
  module.export('passWithWeights', PARAMETERS, undefined, (fn, parameters) =>
    buildPass(fn, parameters, true),
  );
  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / WASM_PAGE_BYTES) });
  return { buffer: memory.buffer, functions: module.instantiate(memory).functions };
}

function buildPass(
  fn: FunctionBuilder,
  {
    from,
    to,
    bytes,
    keys,
    first,
    shift,
    mask,
    counters,
    countersEnd,
  }: Record<keyof typeof PARAMETERS, Local<'i32'>>,
  weighted: boolean,
): void {
  const { add, shl, load, store } = i32;
  const counterOf = (at: I32): I32 =>
    fn.local(add(counters, shl(i32.and(i32.shrU(i32.sub(load(add(keys, at)), first), shift), mask), 2)));
  /** Adds one to a counter, and gives what it held. */
  const countUp = (counter: I32): I32 => {
    const count = fn.local(load(counter));
    fn.do(store(counter, add(count, 1)));
    return count;
  };
  /** Visits the byte offsets of all edges, a group at a time. */
  const inGroups = (visit: (offsets: I32[]) => void): void => {
    const at = fn.local(i32.const(0));
    for (const edges of [GROUP_EDGES, 1]) {
      fn.while(i32.leU(add(at, 4 * edges), bytes), () => {
        visit(Array.from({ length: edges }, (_, edge) => add(at, 4 * edge)));
        fn.increment(at, 4 * edges);
      });
    }
  };
  inGroups((offsets) => offsets.map(counterOf).forEach(countUp));

  const start = fn.local(i32.const(0));
  fn.for(counters, countersEnd, 4, (counter) => {
    const count = fn.local(load(counter));
    fn.do(store(counter, start));
    fn.increment(start, count);
  });

  const weight = (side: I32, offset: I32): I32 => add(side, shl(add(bytes, offset), 1));
  inGroups((offsets) => {
    const positions = offsets.map(counterOf).map((counter) => fn.local(shl(countUp(counter), 2)));
    offsets.forEach((at, edge) => {
      const [source, target] = [fn.local(add(from, at)), fn.local(add(to, positions[edge]))];
      fn.do(store(target, load(source)));
      fn.do(store(add(target, bytes), load(add(source, bytes))));
      if (weighted) fn.do(i64.store(weight(to, positions[edge]), i64.load(weight(from, at))));
    });
  });
}
