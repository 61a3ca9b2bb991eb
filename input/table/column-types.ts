import type { VertexRecord } from '../../shared/api/job';
import { plainInteger } from '../../shared/ids';
import { setProperty } from '../../shared/values/kinds';
import { shown } from '../text/rows';
import { recordKeys, statedType, wordsOf } from './column-names';
import { isMissing } from './missing';
import { parseNumber, type NumberStyle } from './numbers';

type CellType = 'number' | 'boolean' | 'text';

const CODE_WORD = /^((tele)?phone|tel|mobile|fax|zip|zipcode|postal|postcode|isbn)$|电话|手机|邮编|身份证/;
const IP_ADDRESS = /^((1?\d?\d|2[0-4]\d|25[0-5])(\.(?!$)|$)){4}$/;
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
    const holdsCodes = wordsOf(key).some((word) => CODE_WORD.test(word));
    const type = statedType(names[index]) ?? (holdsCodes ? 'text' : undefined);
    return { index, key, type, isId: false, style: styleOf(index) };
  });
}

/** How many of a column's cells were of each kind. */
class Tally {
  numbers = 0;
  mobiles = 0;
  booleans = 0;
  /** Digits that are no quantity. */
  codes = 0;
  words = 0;
  firstWord = '';
}

/** A column has one type in all rows and parts: a single 01234 keeps all of the postcodes text. */
export class ColumnTypes {
  private readonly tallies = new Map<string, Tally>();

  observe(column: RecordColumn, cell: string): void {
    const tally = this.tallyOf(column);
    if (column.isId) tally[plainInteger(cell) === undefined ? 'codes' : 'numbers']++;
    else if (MOBILE_NUMBER.test(cell)) tally.mobiles++;
    else if (isCode(cell)) tally.codes++;
    else if (parseNumber(cell, column.style) !== undefined) tally.numbers++;
    else if (/^(true|false)$/i.test(cell)) tally.booleans++;
    else if (!isMissing(cell) && tally.words++ === 0) tally.firstWord = cell;
  }

  /** Whether further rows could still change the column's type, or give cause for a warning. */
  isOpen(column: RecordColumn): boolean {
    const { codes, words, numbers } = this.tallyOf(column);
    return column.type === undefined && codes === 0 && words <= numbers;
  }

  /** For columns of numbers that a few cells turn into text. */
  warnings(): string[] {
    return [...this.tallies]
      .filter(([, { words, numbers, codes }]) => words > 0 && numbers > words && codes === 0)
      .map(
        ([key, { firstWord }]) =>
          `the column ${shown(key)} is text, since ${shown(firstWord)} is not clearly a number`,
      );
  }

  private typeOf(column: RecordColumn): CellType {
    const { numbers, mobiles, booleans, codes, words } = this.tallyOf(column);
    if (column.type || codes + words > 0) return column.type ?? 'text';
    if (booleans > 0) return numbers + mobiles > 0 ? 'text' : 'boolean';
    return numbers > 0 ? 'number' : 'text';
  }

  private tallyOf({ key }: RecordColumn): Tally {
    if (!this.tallies.has(key)) this.tallies.set(key, new Tally());
    return this.tallies.get(key)!;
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

/** 007, +4420, 555 123 456, 12E3, 192.168.100.200, or more digits than a number holds. */
function isCode(cell: string): boolean {
  return /^(-?0\d|\+\d+$|\d+ \d+ \d+$|\d+E\d+$)/.test(cell) || IP_ADDRESS.test(cell) || isTooLong(cell);
}
