import { isRecords, type Values } from '../../storage/values';
import { NotCompilable, numberOperand, recordOperand, type Operand } from '../inline/operand';
import type { FunctionBuilder, Local } from '../wasm/function-builder';
import { f64, type F64, type I32 } from '../wasm/instructions';

/** What compiled code can keep in columns: numbers, or with `fields` flat records of numbers. */
export interface Shape {
  readonly fields?: string[];
}

/** `undefined` for boxed values. */
export function shapeOf(values: Values | undefined): Shape | undefined {
  if (values === undefined || Array.isArray(values)) return undefined;
  return isRecords(values) ? { fields: values.fields } : {};
}

/** Equal for equal shapes, and fit for a message. */
export function describeShape(shape: Shape | undefined): string {
  if (!shape) return 'something else';
  return shape.fields ? `{ ${shape.fields.map((field) => JSON.stringify(field)).join(', ')} }` : 'a number';
}

export function operandOf({ fields }: Shape, numbers: F64[]): Operand {
  return fields ? recordOperand(fields, numbers) : numberOperand(numbers[0]);
}

/** The value at a byte offset in the columns. `what` names it, for when it is boxed and the callback uses it. */
export function loadValue(shape: Shape | undefined, columns: number[], at: I32, what: string): Operand {
  if (!shape)
    return { kind: 'opaque', reason: `it uses ${what}, which is not a number or a flat record of numbers` };
  return operandOf(
    shape,
    columnsFor(shape, columns).map((column) => f64.load(at, column)),
  );
}

export function storeValue(fn: FunctionBuilder, columns: number[], at: I32, numbers: F64[]): void {
  numbers.forEach((number, field) => fn.do(f64.store(at, number, columns[field])));
}

/** Takes a callback's result apart. `verb` says what the callback does with it. */
export function numbersOf(operand: Operand, columns: number[], verb: string): [Shape, F64[]] {
  if (operand.kind === 'number') return [{}, [operand.value]];
  const fields = operand.kind === 'record' ? [...operand.fields] : [];
  const numbers = fields.flatMap(([name, field]) =>
    field.kind === 'number' && name !== '__proto__' ? [field.value] : [],
  );
  if (fields.length === 0 || numbers.length < fields.length)
    throw new NotCompilable(`it ${verb} something that is not a number or a flat record of numbers`);
  const shape = { fields: fields.map(([name]) => name) };
  columnsFor(shape, columns);
  return [shape, numbers];
}

export function expectShape(found: Shape, wanted: Shape | undefined, verb: string): void {
  const [a, b] = [found, wanted].map(describeShape);
  if (a !== b) throw new NotCompilable(`it ${verb} ${a} where there was ${b}`);
}

export function declareValue(fn: FunctionBuilder, { fields }: Shape): Local<'f64'>[] {
  return Array.from({ length: fields?.length ?? 1 }, () => fn.declare('f64'));
}

export function columnsFor({ fields }: Shape, columns: number[]): number[] {
  const width = fields?.length ?? 1;
  if (width > columns.length)
    throw new NotCompilable(`it has a record of ${width} fields, and there is room for ${columns.length}`);
  return columns.slice(0, width);
}

/** A loop that cannot be compiled. The message names the callback at fault. */
export class SlowLoop extends Error {}

/** Runs `emit`, and blames the named callback if that finds something that cannot be compiled. */
export function asCallback<T>(name: string, emit: () => T): T {
  try {
    return emit();
  } catch (error) {
    throw error instanceof NotCompilable ? new SlowLoop(`${name}: ${error.message}`) : error;
  }
}
