import type { IdBatch, TextIds } from '../../../input/graph-input';
import { plainInteger } from '../../../shared/ids';
import { ColumnBuilder } from '../../../shared/values/column';
import { NumberTable } from './number-table';
import { TextTable } from './text-table';

/**
 * Numbers the ids of one share as they are read. Nearly every id has been seen before, so a batch is first looked up
 * in short loops, in which the processor overlaps its cache misses. Only what they leave takes the long way.
 */
export class IdInterner {
  readonly ids = new ColumnBuilder();
  private readonly numbers = new NumberTable();
  private readonly texts = new TextTable();

  /** Fills `indices` with the index of each of the batch's first ids. */
  intern(ids: IdBatch, indices: Uint32Array): void {
    if (ArrayBuffer.isView(ids)) this.internNumbers(ids, indices);
    else this.internTexts(ids, indices);
  }

  private internNumbers(ids: Float64Array, indices: Uint32Array): void {
    this.numbers.findMost(ids, indices);
    for (let i = 0; i < indices.length; i++)
      indices[i] = indices[i] === 0 ? this.addNumber(ids[i]) : indices[i] - 1;
  }

  private addNumber(id: number): number {
    const index = this.numbers.add(id, this.ids.length);
    if (index === this.ids.length) this.ids.push(id);
    return index;
  }

  private internTexts(ids: TextIds, indices: Uint32Array): void {
    this.texts.findAll(ids, indices, this.addText);
  }

  private readonly addText = (text: string): number => {
    // Another batch may give the same id as a number.
    const number = plainInteger(text);
    if (number !== undefined) return this.addNumber(number);
    this.ids.push(text);
    return this.ids.length - 1;
  };
}
