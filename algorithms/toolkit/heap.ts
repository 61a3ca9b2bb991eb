/** A binary heap of slots, lowest key first. It is plain data, so that it can be part of a block program's state. */
export interface Heap {
  keys: number[];
  slots: number[];
}

export function push({ keys, slots }: Heap, key: number, slot: number): void {
  let at = keys.length;
  for (let parent; at > 0 && keys[(parent = (at - 1) >> 1)] > key; at = parent) {
    keys[at] = keys[parent];
    slots[at] = slots[parent];
  }
  keys[at] = key;
  slots[at] = slot;
}

/** Removes the entry at position 0, which has the lowest key. */
export function removeFirst({ keys, slots }: Heap): void {
  const key = keys.pop()!;
  const slot = slots.pop()!;
  if (keys.length === 0) return;
  let at = 0;
  for (let child = 1; child < keys.length; child = 2 * at + 1) {
    if (child + 1 < keys.length && keys[child + 1] < keys[child]) child++;
    if (keys[child] >= key) break;
    keys[at] = keys[child];
    slots[at] = slots[child];
    at = child;
  }
  keys[at] = key;
  slots[at] = slot;
}
