import { isDigits } from '../../shared/ids';
import { WHOLE_FILE, type Reading, type Slice } from '../graph-file';
import { blocksOf, type Body } from '../text/blocks';
import { BadRow, SPREADSHEET_ERROR, rowsOf, shown, type Block, type Row } from '../text/rows';
import type { ColumnTypes, RecordColumn } from './column-types';
import { optionFor } from './evidence/weight';
import { fieldsOf, isEmptyRow, isSameRow } from './fields';
import { Remarks } from './remarks';
import { isDecoration } from './decoration';

const ROWS_AT_ONCE = 256;

type Visit = (fields: string[], row: Row) => void;

/** Hands each block of a slice to `read`, reports progress, and gives a RowError its line. */
export function readBlocks(
  body: Body,
  slice: Slice,
  { sink }: Reading,
  read: (block: Block) => Promise<void> | void,
  onBadRow?: (error: BadRow) => void,
) {
  const { text } = body;
  return text.locating(async () => {
    for await (const block of blocksOf(body, slice, onBadRow)) {
      await read(block);
      sink.advance(Math.floor((block.bytes.length * text.file.size) / text.length));
    }
  });
}

/** The shape of a delimited file's rows. */
export interface RowShape {
  body: Body;
  names?: string[];
  /** The number of fields in a full row. Absent where rows have any number. */
  width?: number;
  weight?: number;
  /** The first rows have integer ids, so another id is worth a warning. */
  integerIds: boolean;
  /** They have no number among their ids. */
  wordIds?: boolean;
}

/** The general path: takes the rows of a slice apart, leaves out those that are no data, and deals with bad ones. */
export class TableRows {
  readonly remarks: Remarks;

  constructor(
    private readonly shape: RowShape,
    private readonly reading: Reading,
  ) {
    this.remarks = new Remarks(shape.body.text, reading, optionFor(shape.weight ?? 0, shape.names));
  }

  /** `shortcut` may read rows of a block by itself, and returns where it stopped. */
  async read(slice: Slice, visit: Visit, shortcut?: (bytes: Buffer, start: number) => number): Promise<void> {
    const { shape, remarks } = this;
    const visitData: Visit = (fields, row) => {
      if (!shape.integerIds) this.noteMarker(row);
      if (isData(fields, row, shape)) visit(fields, row);
    };
    const readBlock = async (block: Block) => {
      for (let at = 0; (at = shortcut?.(block.bytes, at) ?? at) < block.bytes.length;)
        at = await visitRows(shape.body, block, at, visitData, remarks.skipOrThrow);
    };
    await readBlocks(shape.body, slice, this.reading, readBlock, remarks.skipOrThrow);
    await remarks.report();
  }

  strayId(row: Row, id: string): void {
    const message = `the id ${shown(id)} is not an integer, unlike others, so all ids are text`;
    this.remarks.add('stray', row.offset, message);
  }

  /** A row such as `#a,b` may be a comment or may start with an id. Says which it was taken for. */
  private noteMarker(row: Row): void {
    if (this.remarks.has('marker') || !/^[#%][^\s#%]/.test(row.text) || SPREADSHEET_ERROR.test(row.text))
      return;
    const { width, body, names } = this.shape;
    const { delimiter } = body.dialect;
    const cells = row.text
      .slice(1)
      .replaceAll('"', '')
      .trim()
      .split(delimiter === ' ' ? /[ \t]+/ : delimiter);
    const found = cells.length;
    if (row.isComment && names && isSameRow(cells, names)) return;
    if (found < (width ?? 1) || (row.isComment && found > (width ?? Infinity))) return;
    const outcome = row.isComment
      ? 'was skipped as a comment; if it is a row, quote its first id'
      : `was read as a row; if such rows are comments, put a space after the ${row.text[0]}`;
    this.remarks.add('marker', row.offset, `${shown(row.text)} ${outcome}`);
  }
}

/** Visits the next few rows of a block, and returns where it stopped. Comments come with no fields. */
async function visitRows(
  body: Body,
  block: Block,
  start: number,
  visit: Visit,
  onError: (error: unknown) => void,
): Promise<number> {
  const rows: Row[] = [];
  for (const row of rowsOf(block, body.dialect, start)) if (rows.push(row) === ROWS_AT_ONCE) break;
  const fields = await fieldsOf(
    rows.filter((row) => !row.isComment),
    body.dialect,
  );
  let next = 0;
  for (const row of rows) {
    try {
      if (row.isComment) visit([], row);
      else if (!isEmptyRow(fields[next++])) visit(fields[next - 1], row);
    } catch (error) {
      onError(error);
    }
  }
  return rows.length === ROWS_AT_ONCE ? rows.at(-1)!.end - block.offset : block.bytes.length;
}

/** Neither a comment, nor decoration, nor the header over again, as joined files have it. */
function isData(fields: string[], row: Row, { names, wordIds }: RowShape): boolean {
  if (row.isComment || isDecoration(row.text)) return false;
  if (!names) return true;
  // Even where ids may start with #, a line such as "#note" cannot be a row of several columns.
  const isNote = fields.length === 1 && names.length > 1 && /^[#%]/.test(row.text);
  // Among number ids, a header such as pandas's 0,1 is an edge when it comes again.
  return !isNote && !(isSameRow(fields, names) && (wordIds || !names.slice(0, 2).every(isDigits)));
}

export function surveyTypes(shape: RowShape, columns: RecordColumn[], types: ColumnTypes) {
  const { body } = shape;
  // The reading that follows reports bad rows.
  const passOver = () => {};
  return body.text.locating(async () => {
    for await (const block of blocksOf(body, WHOLE_FILE, passOver)) {
      const open = columns.filter((column) => types.isOpen(column));
      if (open.length === 0) return;
      const observe: Visit = (fields, row) => {
        if (!isData(fields, row, shape)) return;
        for (const column of open) types.observe(column, fields[column.index] ?? '');
      };
      for (let at = 0; at < block.bytes.length;) at = await visitRows(body, block, at, observe, passOver);
    }
  });
}

export function refuseCell(row: Row): (cell: string, key: string, type: string) => never {
  return (cell, key, type) => {
    throw new BadRow(row.offset, `${shown(cell)} in the column ${shown(key)} is not a ${type}`);
  };
}

export function widthError(row: Row, fields: string[], width: number, advice: string): BadRow {
  const found = fields.length === 1 ? '1 column' : `${fields.length} columns`;
  return new BadRow(row.offset, `${shown(row.text)} has ${found} instead of ${width}`, advice);
}

/** More fields than the table has, empty ones at the end aside. */
export function isTooWide(fields: string[], width: number): boolean {
  return fields.length > width && !isEmptyRow(fields.slice(width));
}
