import { budget } from '../../storage/budget';

/** With fewer ids, a collection costs more time than the memory is worth. */
const COLLECT_FROM_IDS = 1 << 20;

/** A load's memory peaks while ids are numbered: all edges wait, and each step leaves some 50 bytes for each id. */
export function freeIdArrays(idCount: number): void {
  if (idCount >= COLLECT_FROM_IDS) globalThis.gc?.();
  budget.look();
}
