import type { RecordColumn } from './column-types';
import type { DirectionColumn } from './direction';
import type { EdgeColumns } from './evidence/choose';
import type { NumberStyle } from './numbers';
import type { RowShape } from './table-rows';

/** What the rows of a text file of edges look like. */
export interface EdgeLayout extends EdgeColumns, RowShape {
  /** The number of fields in a full row. */
  width: number;
  /** The cells that the file's folders give to each row, after its own. */
  folderCells?: string[];
  /** Whether a row may have fewer fields than that, or any number. */
  ragged: 'never' | 'shorter' | 'any';
  /** What to do about a row of another width. */
  widthAdvice: string;
  /** Of the weights. */
  style: NumberStyle;
  /** Ids must be integers from 1 to this. */
  highestId?: number;
  /** The letter that starts an edge's row, in DIMACS. Empty where only the other rows have one. */
  tag?: string;
  /** Rows outside these offsets are prose around a Markdown block, or another table. `fault` says which. */
  extent?: { start: number; end: number; fault: string };
  /** From this offset on, two words below an empty line may head another table. */
  unjudgedFrom?: number;
  /** Each row also stands for its reverse with the weight negated. */
  skewSymmetric?: boolean;
  direction?: DirectionColumn;
  /** The weight is an entry of a dictionary that ends the row, as NetworkX writes it. */
  weightInDictionary?: boolean;
  /** Makes the attr a record of these columns. */
  record?: RecordColumn[];
}
