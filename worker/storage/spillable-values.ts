import { estimateBytes } from '../../shared/values/size';
import { bytesOf, Spillable } from './spillable';
import { columnsOf, isRecords, type Values } from './values';

/** Values that never change, such as those of one block's edges. Numbers and records of numbers go to disk when memory is short. */
export class SpillableValues {
  private readonly boxed?: unknown[];
  private readonly fields?: string[];
  private readonly columns: Spillable<Float64Array>[] = [];

  constructor(values: Values) {
    if (Array.isArray(values)) this.boxed = values;
    else this.columns = columnsOf(values).map((column) => new Spillable(bytesOf(column), numbersIn));
    if (isRecords(values)) this.fields = values.fields;
  }

  get byteLength(): number {
    return this.boxed ? estimateBytes(this.boxed) : this.columns.length * this.columns[0].byteLength;
  }

  get values(): Values {
    if (this.boxed) return this.boxed;
    return this.fields ? this.records(this.columns.map((each) => each.get())) : this.columns[0].get();
  }

  /** No values, in the shape of these. */
  get shape(): Values {
    return this.slice(0, 0);
  }

  slice(first: number, end: number): Values {
    if (this.boxed) return this.boxed.slice(first, end);
    const columns = this.columns.map((each) => numbersIn(each.bytes(8 * first, 8 * end)));
    return this.fields ? this.records(columns) : columns[0];
  }

  private records(columns: Float64Array[]): Values {
    return { fields: this.fields!, columns, length: columns[0].length };
  }
}

function numbersIn({ buffer, byteOffset, length }: Uint8Array): Float64Array {
  return new Float64Array(buffer, byteOffset, length / 8);
}
