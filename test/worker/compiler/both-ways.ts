import { inline } from '../../../worker/compiler/inline/inline';
import { numberOperand, type Operand } from '../../../worker/compiler/inline/operand';
import { withProbes } from '../../../worker/compiler/source/probes';
import { f64 } from '../../../worker/compiler/wasm/instructions';
import { ModuleBuilder } from '../../../worker/compiler/wasm/module-builder';

export const THROWS = Symbol('throws');

const memory = new WebAssembly.Memory({ initial: 1 });
const cells = new Float64Array(memory.buffer);

/** What a script returns, with probes as in a job's bundle. */
export function evaluate(script: string) {
  return new Function(withProbes(script))();
}

/** Compiles a callback for arguments shaped like the examples. The result takes and gives plain values. */
export function compile(callback: unknown, ...examples: unknown[]) {
  let used = 0;
  const toOperand = (example): Operand => {
    if (typeof example === 'number') return numberOperand(f64.load(8 * used++));
    if (Array.isArray(example)) return { kind: 'tuple', items: example.map(toOperand) };
    return {
      kind: 'record',
      fields: new Map(Object.keys(example).map((key) => [key, toOperand(example[key])])),
    };
  };
  const module = new ModuleBuilder();
  let readResult: () => unknown;
  module.export('run', {}, 'i32', (fn) => {
    const reader = (operand: Operand): (() => unknown) => {
      if (operand.kind === 'constant') return () => operand.value;
      if (operand.kind === 'tuple') {
        const items = operand.items.map(reader);
        return () => items.map((read) => read());
      }
      if (operand.kind === 'record') {
        const fields = [...operand.fields].map(([key, field]) => [key, reader(field)] as const);
        return () => Object.fromEntries(fields.map(([key, read]) => [key, read()]));
      }
      if (operand.kind !== 'number' && operand.kind !== 'boolean') throw new Error(`gave ${operand.kind}`);
      const cell = used++;
      fn.do(f64.store(8 * cell, operand.kind === 'number' ? operand.value : f64.fromI32(operand.value)));
      return () => (operand.kind === 'number' ? cells[cell] : cells[cell] === 1);
    };
    readResult = reader(inline({ fn, bailOut: () => fn.return(0) }, callback, examples.map(toOperand)));
    fn.return(1);
  });
  const { functions, refresh } = module.instantiate(memory);
  const numbersIn = (value): number[] =>
    typeof value === 'number' ? [value] : Object.values(value).flatMap(numbersIn);
  const run = (...args: unknown[]): unknown => {
    cells.set(numbersIn(args));
    return functions.run() ? readResult() : THROWS;
  };
  return Object.assign(run, { refresh, bytes: module.encode() });
}

export function interpret(callback, ...args: unknown[]): unknown {
  try {
    return callback(
      ...JSON.parse(spell(args), (_, value) => (typeof value === 'string' ? Number(value) : value)),
    );
  } catch {
    return THROWS;
  }
}

/** Tells apart all that a job could: −0 from 0, and the order of keys. */
export function spell(value: unknown): string {
  return JSON.stringify(value, (_, part) => {
    if (Object.is(part, -0)) return '-0';
    return typeof part === 'object' || typeof part === 'boolean' ? part : String(part);
  });
}

export const AWKWARD_NUMBERS = [
  ...[0, 1, 2, 3, 7, 0.5, 1.5, 2.5, 0.1, 0.49999999999999994, 31, 32, 33, 1e-7, 1e21],
  ...[
    2 ** 31 - 1,
    2 ** 31,
    2 ** 32,
    2 ** 32 + 5,
    2 ** 52 + 1,
    2 ** 53,
    2 ** 63,
    2 ** 63 + 2048,
    2 ** 70 + 2 ** 20,
  ],
  ...[Number.MIN_VALUE, Number.MAX_VALUE, Infinity, NaN],
].flatMap((value) => [value, -value]);
