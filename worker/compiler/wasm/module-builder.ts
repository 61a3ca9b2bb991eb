import { list, sized, text, TYPE_CODES, unsigned, type Code, type ValueType, flatten } from './encoding';
import { FunctionBuilder, type Local } from './function-builder';
import { f64, type F64 } from './instructions';

type NumberFunction = (...args: number[]) => number;
type NumberType = 'i32' | 'f64';

export interface Instance {
  /** The exported functions by name. They take their parameters in the order of declaration. */
  readonly functions: Record<string, NumberFunction>;
  /**
   * Reads the module's inputs anew. Call it before the functions, whenever other code has run. False means that
   * something which the code took for granted has changed, and that the module must be built again.
   */
  refresh(): boolean;
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { type: 1, import: 2, function: 3, global: 6, export: 7, code: 10 };
const KINDS = { function: 0, memory: 2, global: 3 };
const [GLOBAL_GET, MUTABLE, END] = [0x23, 1, 0x0b];

/** Compiled modules by their bytes, so that a loop of runs keeps the machine code that V8 has optimised. */
const compiled = new Map<string, WebAssembly.Module>();
const MOST_MODULES = 256;

/** A WebAssembly module under construction, over one memory that it imports. */
export class ModuleBuilder {
  private readonly imports: { callee: NumberFunction; arity: number }[] = [];
  private readonly exports: { name: string; signature: Code; body: Code }[] = [];
  private readonly inputs: (() => unknown)[] = [];
  private readonly assumptions: (() => boolean)[] = [];

  export<Parameters extends Record<string, NumberType>>(
    name: string,
    parameters: Parameters,
    result: NumberType | undefined,
    build: (fn: FunctionBuilder, parameters: { [Name in keyof Parameters]: Local<Parameters[Name]> }) => void,
  ): void {
    const types = Object.values(parameters);
    const fn = new FunctionBuilder(this, types, result);
    build(fn, Object.fromEntries(Object.keys(parameters).map((key, i) => [key, fn.parameters[i]])) as never);
    this.exports.push({ name, signature: signature(types, result), body: fn.encode() });
  }

  /** The index under which `fn.call` reaches a JavaScript function. */
  import(callee: NumberFunction, arity: number): number {
    const index = this.imports.findIndex((known) => known.callee === callee && known.arity === arity);
    return index >= 0 ? index : this.imports.push({ callee, arity }) - 1;
  }

  /** A number that is no part of the code: `refresh` reads it, and fails if it is no longer a number. */
  input(read: () => unknown): F64 {
    return { type: 'f64', code: [GLOBAL_GET, unsigned(this.inputs.push(read) - 1)] };
  }

  /** Something that the code takes for granted, and `refresh` checks. */
  assume(holds: () => boolean): void {
    this.assumptions.push(holds);
  }

  /** The instance has been refreshed once. */
  instantiate(memory: WebAssembly.Memory): Instance {
    const { exports } = new WebAssembly.Instance(compile(this.encode()), {
      js: { memory, ...this.imports.map(({ callee }) => callee) },
    });
    const { inputs, assumptions } = this;
    const globals = inputs.map((_, index) => exports[index] as WebAssembly.Global);
    const refresh = (): boolean =>
      assumptions.every((holds) => holds()) &&
      inputs.every((read, index) => {
        const value = read();
        if (typeof value === 'number') globals[index].value = value;
        return typeof value === 'number';
      });
    refresh();
    return { functions: exports as Instance['functions'], refresh };
  }

  /** Each function has a type of its own, with the function's index. */
  encode(): Buffer {
    const { imports, exports, inputs } = this;
    const section = (name: keyof typeof SECTIONS, items: Code[]): Code => [
      SECTIONS[name],
      sized(list(items)),
    ];
    const exportIndex = (index: number): Code => unsigned(imports.length + index);
    const code = [
      HEADER,
      section('type', [
        ...imports.map(({ arity }) => signature(Array(arity).fill('f64'), 'f64')),
        ...exports.map((exported) => exported.signature),
      ]),
      section('import', [
        [text('js'), text('memory'), KINDS.memory, /* no maximum, and any size: */ 0, 0],
        ...imports.map((_, index) => [text('js'), text(`${index}`), KINDS.function, unsigned(index)]),
      ]),
      section(
        'function',
        exports.map((_, index) => exportIndex(index)),
      ),
      section(
        'global',
        inputs.map(() => [TYPE_CODES.f64, MUTABLE, f64.const(0).code, END]),
      ),
      section('export', [
        ...exports.map(({ name }, index) => [text(name), KINDS.function, exportIndex(index)]),
        ...inputs.map((_, index) => [text(`${index}`), KINDS.global, unsigned(index)]),
      ]),
      section(
        'code',
        exports.map(({ body }) => body),
      ),
    ];
    return Buffer.from(flatten(code));
  }
}

function signature(parameters: ValueType[], result?: ValueType): Code {
  return [0x60, list(parameters.map((type) => TYPE_CODES[type])), list(result ? [TYPE_CODES[result]] : [])];
}

function compile(bytes: Buffer): WebAssembly.Module {
  const key = bytes.toString('latin1');
  let module = compiled.get(key);
  if (!module) {
    if (compiled.size === MOST_MODULES) compiled.delete(compiled.keys().next().value!);
    compiled.set(key, (module = new WebAssembly.Module(bytes)));
  }
  return module;
}
