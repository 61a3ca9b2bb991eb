import { inline } from '../inline/inline';
import type { Operand, Site } from '../inline/operand';
import { i32, type F64, type I32 } from '../wasm/instructions';
import { asCallback, expectShape, loadValue, numbersOf, operandOf, storeValue, type Shape } from './shape';
import type { Layout } from './workspace';

/** Emits the merging of messages, which all have the shape of the first that it is given. */
export class Post {
  shape: Shape | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly mergeMsg: unknown,
  ) {}

  /** Takes apart a message that the callback sends. */
  accept(message: Operand): F64[] {
    const [shape, numbers] = numbersOf(message, this.layout.messages, 'sends');
    expectShape(shape, (this.shape ??= shape), 'sends');
    return numbers;
  }

  merge(site: Site, earlier: Operand, message: F64[]): F64[] {
    return asCallback('mergeMsg', () => {
      const merged = inline(site, this.mergeMsg, [earlier, operandOf(this.shape!, message)]);
      const [shape, numbers] = numbersOf(merged, this.layout.messages, 'returns');
      expectShape(shape, this.shape, 'returns');
      return numbers;
    });
  }

  /** Merges a message into the one that waits at a slot, or lets it wait there. */
  toSlot(site: Site, slot: I32, message: F64[]): void {
    const { fn } = site;
    const { messages, waiting, waitingGroups } = this.layout;
    const at = fn.local(i32.shl(slot, 3));
    const word = fn.local(i32.shrU(slot, 5));
    const bits = fn.local(i32.load(i32.shl(word, 2), waiting));
    const bit = fn.local(i32.shl(1, slot));
    fn.if(
      i32.and(bits, bit),
      () => storeValue(fn, messages, at, this.merge(site, loadValue(this.shape, messages, at, ''), message)),
      () => {
        storeValue(fn, messages, at, message);
        fn.do(i32.store(i32.shl(word, 2), i32.or(bits, bit), waiting));
        const group = fn.local(i32.shl(i32.shrU(slot, 10), 2));
        fn.do(i32.store(group, i32.or(i32.load(group, waitingGroups), i32.shl(1, word)), waitingGroups));
      },
    );
  }
}
