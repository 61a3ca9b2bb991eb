import type { ParsedCallback } from '../source/callback';
import { capturedVariable } from './captured';
import { Cell, load } from './cells';
import type { Flow } from './flow';
import { held, refuse, type Value } from './values';

/** The function whose text is being translated. Those written inside it share its probe. */
export interface Origin {
  readonly callback: object;
  readonly parsed: ParsedCallback;
}

/** The variables of a block or a call. */
export class Scope {
  /** `undefined` until the declaration has run. */
  private readonly variables = new Map<string, Value | Cell | undefined>();

  constructor(
    readonly flow: Flow,
    private readonly origin: Origin,
    private readonly parent?: Scope,
  ) {}

  /** A scope inside this one, in which these names are yet to be initialised. */
  inner(names: string[]): Scope {
    const scope = new Scope(this.flow, this.origin, this);
    for (const name of names) scope.variables.set(name, undefined);
    return scope;
  }

  /** Without a value, the variable must be assigned to before it is read. */
  initialize(name: string, value: Value | undefined, isConstant = false): void {
    if (value && (isConstant || !this.origin.parsed.reassigned.has(name))) {
      this.variables.set(name, held(this.flow.fn, value));
      return;
    }
    const cell = new Cell(this.flow, `variable ${name}`);
    this.variables.set(name, cell);
    if (value) cell.write(value);
    else this.flow.unset?.add(cell);
  }

  read(name: string): Value {
    const owner = this.ownerOf(name);
    if (!owner) return capturedVariable(this.flow.fn, this.origin.callback, name);
    return load(owner.variables.get(name) ?? refuse(`it reads ${name} before its declaration`));
  }

  assign(name: string, value: Value): void {
    const owner = this.ownerOf(name) ?? refuse(`it assigns to the captured variable ${name}`);
    const variable = owner.variables.get(name);
    if (variable?.kind !== 'cell') refuse(`it assigns to the constant ${name}`);
    variable.write(value);
  }

  private ownerOf(name: string): Scope | undefined {
    return this.variables.has(name) ? this : this.parent?.ownerOf(name);
  }
}
