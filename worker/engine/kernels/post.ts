import type { Column } from '../../../shared/values/column';
import type { IndexSet } from '../../storage/index-set';
import type { ValueTools } from './value-tools';

/** `vertex` is passed only when the run is traced or checked. */
export type Merge = (a: unknown, b: unknown, vertex?: unknown) => unknown;

export interface PostFrame {
  readonly ids: Column;
  readonly waiting: IndexSet;
  /** The messages, by slot. */
  readonly column: Column;
  readonly spareSlot: number;
  readonly mergeMsg: Merge;
  /** What `mergeMsg` returns may hold a captured object. */
  readonly sharesCaptured: boolean;
  /** Takes what is sent, when messages are listed. */
  readonly log?: { add(slot: number, message: unknown): void };
  /** Makes room for messages that are not numbers. */
  box(): void;
  blameMerge(error: unknown, slot: number): Error;
}

export interface PostSettings {
  /** Messages are gathered in lists, which `mergeMsg` appends. */
  listing: boolean;
  observed: boolean;
}

export type PostKernel = ReturnType<typeof postKernel>;

/** Combines messages by slot. */
export function postKernel({ listing, observed }: PostSettings, { copy, mayLend, ownResult }: ValueTools) {
  /** The last merge of a collection added to its first argument. */
  let mergesInPlace = false;

  /** What is sent may be a vertex's own value, and `mergeMsg` and `vprog` may change what they are given. */
  function detach(message: unknown): unknown {
    const own = typeof message === 'object' ? copy(message) : message;
    return listing ? [own] : own;
  }

  function merge(frame: PostFrame, slot: number, a: unknown, b: unknown): unknown {
    const { mergeMsg } = frame;
    try {
      const merged = observed ? mergeMsg(a, b, frame.ids[slot]) : mergeMsg(a, b);
      return frame.sharesCaptured ? ownResult(merged, a, b) : merged;
    } catch (error) {
      throw frame.blameMerge(error, slot);
    }
  }

  /** Merges in a message that is still the sender's. A flat collection that is only read need not be copied. */
  function absorb(frame: PostFrame, slot: number, earlier: unknown, message: unknown): unknown {
    if (typeof message !== 'object') return merge(frame, slot, earlier, message);
    const lent = mergesInPlace && mayLend(message, earlier);
    const merged = merge(frame, slot, earlier, lent ? message : copy(message));
    mergesInPlace = merged === earlier;
    return lent && merged === message ? copy(merged) : merged;
  }

  function store(frame: PostFrame, slot: number, message: unknown): void {
    if (typeof message !== 'number') frame.box();
    frame.column[slot] = message;
  }

  /** For a message that is still the sender's. */
  function send(frame: PostFrame, slot: number, message: unknown): void {
    if (listing) frame.log!.add(slot, typeof message === 'object' ? copy(message) : message);
    else if (frame.waiting.has(slot)) store(frame, slot, absorb(frame, slot, frame.column[slot], message));
    else post(frame, slot, detach(message));
  }

  /** For a message that is already the engine's own. */
  function post(frame: PostFrame, slot: number, message: unknown): void {
    if (frame.waiting.has(slot)) {
      store(frame, slot, merge(frame, slot, frame.column[slot], message));
    } else {
      frame.waiting.add(slot);
      store(frame, slot, message);
    }
  }

  function postAll(frame: PostFrame, slots: Uint32Array, messages: Column, first: number): void {
    for (let i = first; i < slots.length; i++) post(frame, slots[i], messages[i]);
  }

  return { listing, detach, absorb, store, send, post, postAll };
}
