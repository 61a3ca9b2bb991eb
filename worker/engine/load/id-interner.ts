import type { IdBatch } from '../../../input/graph-input';
import { plainInteger, type VertexId } from '../../../shared/ids';
import { boxed, type Column } from '../../../shared/values/column';
import { IdTable } from '../../storage/id-table';
import { NumberTable } from './number-table';
import { TextTable } from './text-table';

const [MINUS, NINE] = [0x2d, 0x39];

/**
 * Numbers the ids of one share as they are read. Nearly every id has been seen before, so a batch is first looked up
 * in short loops, in which the processor overlaps its cache misses. Only what they leave takes the long way.
 */
export class IdInterner {
  private count = 0;
  private readonly numbers = new NumberTable();
  private readonly texts = new TextTable((bytes, start, end) => this.indexOfText(bytes, start, end));
  /** Strings that a job made, and the index of each. */
  private readonly made = { table: new IdTable(), indices: [] as number[] };

  /** Fills `indices` with the index of each of the batch's first ids. */
  intern(ids: IdBatch | Column, indices: Uint32Array): void {
    if (ArrayBuffer.isView(ids)) this.internNumbers(ids, indices);
    else if (Array.isArray(ids)) ids.forEach((id, i) => (indices[i] = this.indexOfMade(id as VertexId)));
    else this.texts.findAll(ids, indices);
  }

  /** By index. Strings are made only now, because each collection during the read would have to mark them all. */
  ids(): Column {
    const numbers = new Float64Array(this.count).fill(NaN);
    this.numbers.forEach((id, index) => (numbers[index] = id));
    if (!numbers.includes(NaN)) return numbers;
    const ids = boxed(numbers);
    this.texts.forEach((text, index) => {
      if (Number.isNaN(numbers[index])) ids[index] = text;
    });
    this.made.indices.forEach((index, i) => (ids[index] = this.made.table.ids.values[i]));
    return ids;
  }

  private indexOfMade(id: VertexId): number {
    if (typeof id === 'number') return this.indexOfNumber(id);
    return (this.made.indices[this.made.table.add(id)] ??= this.count++);
  }

  private internNumbers(ids: Float64Array, indices: Uint32Array): void {
    this.numbers.findMost(ids, indices);
    for (let i = 0; i < indices.length; i++) {
      const entry = indices[i];
      indices[i] = entry === 0 ? this.indexOfNumber(ids[i]) : entry - 1;
    }
  }

  private indexOfNumber(id: number): number {
    const index = this.numbers.add(id, this.count);
    if (index === this.count) this.count++;
    return index;
  }

  /** For a new text. Another batch may give the same id as a number. */
  private indexOfText(bytes: Buffer, start: number, end: number): number {
    const mayBeNumber = bytes[start] >= MINUS && bytes[start] <= NINE;
    const number = mayBeNumber ? plainInteger(bytes.toString('latin1', start, end)) : undefined;
    return number === undefined ? this.count++ : this.indexOfNumber(number);
  }
}
