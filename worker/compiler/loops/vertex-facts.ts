import { numberOperand, type Operand } from '../inline/operand';
import { f64, i32, type F64, type I32 } from '../wasm/instructions';
import type { Instance } from '../wasm/module-builder';
import type { Layout } from './workspace';

export type VertexFact = 'ids' | 'outDegrees' | 'inDegrees';

export interface Loop extends Instance {
  /** The workspace must hold these before the loop runs. */
  facts: ReadonlySet<VertexFact>;
}

/** Offers a callback the facts about a slot, and notes which of them the code goes on to use. */
export class VertexFacts {
  readonly used = new Set<VertexFact>();

  constructor(
    private readonly layout: Layout,
    private readonly idsAreNumbers: boolean,
  ) {}

  /** `tag` lets the id be recognised when the callback hands it back. */
  id(slot: I32, tag: string): Operand {
    if (!this.idsAreNumbers) return { kind: 'opaque', reason: 'it uses an id, and the ids are text', tag };
    return numberOperand(this.noting('ids', f64.load(i32.shl(slot, 3), this.layout.ids)), tag);
  }

  degree(slot: I32, fact: 'outDegrees' | 'inDegrees'): Operand {
    return numberOperand(this.noting(fact, f64.fromU32(i32.load(i32.shl(slot, 2), this.layout[fact]))));
  }

  private noting(fact: VertexFact, { type, code }: F64): F64 {
    const { used } = this;
    return {
      type,
      get code() {
        used.add(fact);
        return code;
      },
    };
  }
}
