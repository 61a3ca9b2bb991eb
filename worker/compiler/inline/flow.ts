import type { FunctionBuilder, Label } from '../wasm/function-builder';
import type { I32 } from '../wasm/instructions';
import type { Site } from './operand';

/** A plain boolean is known when the code is made. */
export type Condition = I32 | boolean;

/** The end of a block. */
export interface Exit {
  readonly label: Label;
  /** Once something jumps there: the variables that may then have no value. */
  unset?: Set<object>;
}

/** Emits branches, and follows which code can be reached and which variables are sure to have a value there. */
export class Flow {
  readonly fn: FunctionBuilder;
  /** The loops around this location, each with the objects that it has made and changed so far. */
  readonly loops: { made: Set<object>; changed: Set<object> }[] = [];
  /** The functions being inlined, outermost first, and how many there have been. */
  readonly calls: unknown[] = [];
  callCount = 0;
  /** `undefined` where no path leads. */
  unset: Set<object> | undefined = new Set();

  constructor(private readonly site: Site) {
    this.fn = site.fn;
  }

  get reachable(): boolean {
    return this.unset !== undefined;
  }

  block(build: (end: Exit) => void): void {
    if (!this.reachable) return;
    this.fn.block((label) => {
      const end: Exit = { label };
      build(end);
      this.arriveAt(end);
      this.unset = end.unset;
    });
  }

  /** Repeats until something jumps out. */
  loop(build: () => void): void {
    this.fn.loop((start) => {
      this.loops.push({ made: new Set(), changed: new Set() });
      build();
      this.loops.pop();
      this.fn.jump(start);
      this.unset = undefined;
    });
  }

  jump(exit: Exit, condition: Condition = true): void {
    if (condition === false || !this.reachable) return;
    this.arriveAt(exit);
    if (condition !== true) return this.fn.jumpIf(condition, exit.label);
    this.fn.jump(exit.label);
    this.unset = undefined;
  }

  /** `test` goes on to `then`, or jumps to `otherwise`. A branch that cannot be reached is not translated. */
  branch(test: (otherwise: Exit) => void, then: () => void, otherwise?: () => void): void {
    this.block((end) => {
      this.block((skip) => {
        test(skip);
        if (this.reachable) then();
        this.jump(end);
      });
      if (this.reachable) otherwise?.();
    });
  }

  bailOut(): void {
    this.site.bailOut();
    this.unset = undefined;
  }

  private arriveAt(exit: Exit): void {
    if (this.unset) exit.unset = new Set([...(exit.unset ?? []), ...this.unset]);
  }
}
