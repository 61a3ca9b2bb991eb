import { list, sized, TYPE_CODES, unsigned, type Code, type ValueType } from './encoding';
import { codeOf, i32, type Effect, type Expression, type F64, type I32, type Input } from './instructions';
import type { ModuleBuilder } from './module-builder';

/** As an expression, it gives what the local holds at the location where the expression is used. */
export interface Local<T extends ValueType = ValueType> extends Expression<T> {
  readonly index: number;
}

/** A location to jump to, from inside the block or loop that it belongs to. */
export interface Label {
  readonly depth: number;
}

const [BLOCK, LOOP, IF, ELSE, END, BRANCH, BRANCH_IF, RETURN] = [
  0x02, 0x03, 0x04, 0x05, 0x0b, 0x0c, 0x0d, 0x0f,
];
const [UNREACHABLE, CALL, LOCAL_GET, LOCAL_SET, NO_RESULT] = [0x00, 0x10, 0x20, 0x21, 0x40];

/** A function under construction. Each method adds a statement to its end. */
export class FunctionBuilder {
  readonly parameters: Local[];
  private readonly types: ValueType[] = [];
  private readonly entry: Code[] = [];
  private readonly body: Code[] = [];
  private depth = 0;

  constructor(
    readonly module: ModuleBuilder,
    parameters: ValueType[],
    private readonly result?: ValueType,
  ) {
    this.parameters = parameters.map((type) => this.declare(type));
  }

  /** A rough measure of the code so far. */
  get statementCount(): number {
    return this.body.length;
  }

  /** A local that is 0 when the function starts. */
  declare<T extends ValueType>(type: T): Local<T> {
    const index = this.types.push(type) - 1;
    return { type, index, code: [LOCAL_GET, unsigned(index)] };
  }

  /** A local that is given this value here. */
  local<T extends ValueType>(value: Expression<T>): Local<T> {
    const local = this.declare(value.type);
    this.set(local, value);
    return local;
  }

  /** A local that is given this value when the function starts, and so outside every loop. */
  hoist<T extends ValueType>(value: Expression<T>): Local<T> {
    const local = this.declare(value.type);
    this.entry.push([value.code, LOCAL_SET, unsigned(local.index)]);
    return local;
  }

  set<T extends ValueType>(local: Local<T>, value: Input<NoInfer<T>>): void {
    this.body.push([codeOf(local.type, value), LOCAL_SET, unsigned(local.index)]);
  }

  increment(local: Local<'i32'>, step: Input<'i32'> = 1): void {
    this.set(local, i32.add(local, step));
  }

  do({ effect }: Effect): void {
    this.body.push(effect);
  }

  /** A jump to the label leaves the block. */
  block(build: (end: Label) => void): void {
    this.nest([BLOCK, NO_RESULT], build);
  }

  /** Runs once, and again after each jump to the label. */
  loop(build: (start: Label) => void): void {
    this.nest([LOOP, NO_RESULT], build);
  }

  if(condition: I32, then: () => void, otherwise?: () => void): void {
    this.nest([condition.code, IF, NO_RESULT], () => {
      then();
      if (!otherwise) return;
      this.body.push(ELSE);
      otherwise();
    });
  }

  /** The test is emitted before the loop and at its foot, so that a round takes one branch. */
  while(condition: I32, build: (next: Label, end: Label) => void): void {
    this.block((end) => {
      this.jumpIf(i32.eqz(condition), end);
      this.loop((start) => {
        this.block((next) => build(next, end));
        this.jumpIf(condition, start);
      });
    });
  }

  /** Counts from `start` while below `end`, both unsigned. `end` is computed once. */
  for(
    start: Input<'i32'>,
    end: Input<'i32'>,
    step: number,
    build: (counter: Local<'i32'>, next: Label, end: Label) => void,
  ): void {
    const [counter, limit] = [start, end].map((input) =>
      this.local({ type: 'i32', code: codeOf('i32', input) }),
    );
    this.while(i32.ltU(counter, limit), (_, after) => {
      this.block((next) => build(counter, next, after));
      this.increment(counter, step);
    });
  }

  jump(label: Label): void {
    this.body.push([BRANCH, unsigned(this.depth - label.depth)]);
  }

  jumpIf(condition: I32, label: Label): void {
    this.body.push([condition.code, BRANCH_IF, unsigned(this.depth - label.depth)]);
  }

  return(value?: Input<ValueType>): void {
    this.body.push([value === undefined ? [] : codeOf(this.result!, value), RETURN]);
  }

  /** Calls a JavaScript function from doubles to a double. */
  call(callee: (...args: number[]) => number, ...args: Input<'f64'>[]): F64 {
    const index = this.module.import(callee, args.length);
    return { type: 'f64', code: [args.map((arg) => codeOf('f64', arg)), CALL, unsigned(index)] };
  }

  encode(): Code {
    const locals = this.types.slice(this.parameters.length).map((type) => [1, TYPE_CODES[type]]);
    return sized([list(locals), this.entry, this.body, this.result ? UNREACHABLE : [], END]);
  }

  private nest(opening: Code, build: (label: Label) => void): void {
    this.body.push(opening);
    build({ depth: ++this.depth });
    this.depth--;
    this.body.push(END);
  }
}
