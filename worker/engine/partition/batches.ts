import { gather } from '../../../shared/values/column';
import { columnsOf, gatherInto, isRecords, packed, type Values } from '../../storage/values';

/**
 * Values on their way to another partition: a boxed column, a column of numbers, or the fields of records and a
 * column for each. It is flat so that `lend` can pass it without making anything.
 */
export type Batch = unknown[];

/** Makes the batches for one other partition. Each is good until the next is made, for they share their memory. */
export class BatchMaker {
  private readonly columns: Float64Array[] = [];

  gather(values: Values, indices: Uint32Array): Batch {
    if (Array.isArray(values)) return batchOf(packed(gather(values, indices)));
    const columns = columnsOf(values).map((column, field) => {
      if (!(this.columns[field]?.length >= indices.length))
        this.columns[field] = new Float64Array(Math.min(2 * indices.length, values.length));
      return gatherInto(this.columns[field], column, indices);
    });
    return isRecords(values) ? [JSON.stringify(values.fields), ...columns] : columns;
  }
}

function batchOf(values: Values): Batch {
  return isRecords(values) ? [JSON.stringify(values.fields), ...values.columns] : [values];
}

export function valuesIn([first, ...rest]: Batch): Values {
  if (typeof first !== 'string') return first as Values;
  const columns = rest as Float64Array[];
  return { fields: JSON.parse(first), columns, length: columns[0].length };
}
