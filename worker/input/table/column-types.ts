import type { VertexRecord } from '../../../shared/api/job';
import { plainInteger } from '../../../shared/ids';
import { setProperty } from '../../../shared/values/kinds';
import { recordKeys, statedType, wordsOf } from './column-names';
import { isMissing, parseNumber, type NumberStyle } from './numbers';

type CellType = 'number' | 'boolean' | 'text';

const CODE_WORD = /^((tele)?phone|tel|mobile|fax|zip|zipcode|postal|postcode|isbn)$|电话|手机|邮编|身份证/;
const MOBILE_NUMBER = /^1[3-9]\d{9}$/;

/** One column of a record. */
export interface RecordColumn {
  index: number;
  key: string;
  /** Given by the header or the options; otherwise all of the column's values decide. */
  type?: CellType;
  isId: boolean;
  style: NumberStyle;
}

export function recordColumns(names: string[], styleOf: (column: number) => NumberStyle): RecordColumn[] {
  return recordKeys(names).map((key, index) => {
    const isCode = wordsOf(key).some((word) => CODE_WORD.test(word));
    const type = statedType(names[index]) ?? (isCode ? 'text' : undefined);
    return { index, key, type, isId: false, style: styleOf(index) };
  });
}

/** A column has one type in all rows and parts: a single 01234 keeps all of the postcodes text. */
export class ColumnTypes {
  private readonly seen = new Map<string, Set<CellType | 'mobile'>>();

  observe(column: RecordColumn, cell: string): void {
    let seen = this.seen.get(column.key);
    if (!seen) this.seen.set(column.key, (seen = new Set()));
    if (seen.has('text')) return;
    if (column.isId) seen.add(plainInteger(cell) === undefined ? 'text' : 'number');
    else if (MOBILE_NUMBER.test(cell)) seen.add('mobile');
    else if (quantity(cell, column.style) !== undefined) seen.add('number');
    else if (!isMissing(cell)) seen.add(/^(true|false)$/i.test(cell) ? 'boolean' : 'text');
  }

  /** Whether further rows could still change the column's type. */
  isOpen(column: RecordColumn): boolean {
    return column.type === undefined && !this.seen.get(column.key)?.has('text');
  }

  typeOf(column: RecordColumn): CellType {
    if (column.type) return column.type;
    const seen = this.seen.get(column.key) ?? new Set();
    if (seen.has('boolean')) return seen.size === 1 ? 'boolean' : 'text';
    return seen.has('number') && !seen.has('text') ? 'number' : 'text';
  }

  /** Makes records of rows. `refuse` is called for a cell that is not of its column's stated type. */
  recordMaker(columns: RecordColumn[]) {
    const types = columns.map((column) => this.typeOf(column));
    return (fields: string[], refuse: (cell: string, key: string, type: CellType) => never): VertexRecord => {
      const record: VertexRecord = {};
      columns.forEach(({ index, key, style }, i) => {
        const cell = fields[index] ?? '';
        const value = typed(cell, types[i], style);
        setProperty(record, key, value === undefined ? refuse(cell, key, types[i]) : value);
      });
      return record;
    };
  }
}

function typed(cell: string, type: CellType, style: NumberStyle): VertexRecord[string] | undefined {
  if (type === 'text') return cell === '' ? null : cell;
  if (isMissing(cell)) return null;
  if (type === 'boolean') return /^(true|false)$/i.test(cell) ? cell.length === 4 : undefined;
  // Even in a column stated to be long, digits are never rounded away.
  return isTooLong(cell) ? cell : parseNumber(cell, style);
}

function isTooLong(cell: string): boolean {
  return /^-?\d{16,}$/.test(cell) && !Number.isSafeInteger(Number(cell));
}

/** The number, unless the way it is written marks it as a code: 007, +4420, 555 123 456, or too many digits. */
function quantity(cell: string, style: NumberStyle): number | undefined {
  return /^(-?0\d|\+\d+$)|^\d+ \d+ \d+$/.test(cell) || isTooLong(cell) ? undefined : parseNumber(cell, style);
}
