import { EMPTY_WEIGHT, WHOLE_FILE, type Reading, type Slice } from '../graph-file';
import { blocksOf, type Body } from '../text/blocks';
import { RowError, SPREADSHEET_ERROR, rowsOf, shown, type Block, type Row } from '../text/rows';
import type { ColumnTypes, RecordColumn } from './column-types';
import { fieldsOf, isEmptyRow, isSameRow } from './fields';

const ROWS_AT_ONCE = 256;

/** Hands each block of a slice to `read`, reports progress, and gives a RowError its line. */
export function readBlocks(
  body: Body,
  slice: Slice,
  { sink }: Reading,
  read: (block: Block) => Promise<void> | void,
) {
  const { text } = body;
  return text.locating(async () => {
    for await (const block of blocksOf(body, slice)) {
      await read(block);
      sink.advance(Math.floor((block.bytes.length * text.file.size) / text.length));
    }
  });
}

/**
 * The general path: takes the next few rows of a block apart, and returns where it stopped. Comments come with no
 * fields; empty rows are left out.
 */
export async function visitRows(
  body: Body,
  block: Block,
  start: number,
  visit: (fields: string[], row: Row) => void,
): Promise<number> {
  const rows: Row[] = [];
  for (const row of rowsOf(block, body.dialect, start)) if (rows.push(row) === ROWS_AT_ONCE) break;
  const fields = await fieldsOf(
    rows.filter((row) => !row.isComment),
    body.dialect,
  );
  let next = 0;
  for (const row of rows) {
    if (row.isComment) visit([], row);
    else if (!isEmptyRow(fields[next++])) visit(fields[next - 1], row);
  }
  return rows.length === ROWS_AT_ONCE ? rows.at(-1)!.end - block.offset : block.bytes.length;
}

export async function visitAllRows(body: Body, block: Block, visit: (fields: string[], row: Row) => void) {
  for (let at = 0; at < block.bytes.length;) at = await visitRows(body, block, at, visit);
}

/** Neither a comment nor the header over again, as joined files have it. */
export function isData(fields: string[], row: Row, names: string[] | undefined): boolean {
  if (row.isComment || !names) return !row.isComment;
  // Even where ids may start with #, a line such as "#note" cannot be a row of several columns.
  const isNote = fields.length === 1 && names.length > 1 && /^[#%]/.test(row.text);
  return !isNote && !isSameRow(fields, names);
}

export function surveyTypes(
  body: Body,
  names: string[] | undefined,
  columns: RecordColumn[],
  types: ColumnTypes,
) {
  return body.text.locating(async () => {
    for await (const block of blocksOf(body, WHOLE_FILE)) {
      const open = columns.filter((column) => types.isOpen(column));
      if (open.length === 0) return;
      await visitAllRows(body, block, (fields, row) => {
        if (!isData(fields, row, names)) return;
        for (const column of open) types.observe(column, fields[column.index] ?? '');
      });
    }
  });
}

export function refuseCell(row: Row): (cell: string, key: string, type: string) => never {
  return (cell, key, type) => {
    throw new RowError(row.offset, `${shown(cell)} in the column ${shown(key)} is not a ${type}`);
  };
}

export function widthError(row: Row, fields: string[], width: number, advice: string): RowError {
  const found = fields.length === 1 ? '1 column' : `${fields.length} columns`;
  return new RowError(
    row.offset,
    `${shown(row.text)} has ${found} instead of ${width}${advice && `; ${advice}`}`,
  );
}

/** More fields than the table has, empty ones at the end aside. */
export function isTooWide(fields: string[], width: number): boolean {
  return fields.length > width && !isEmptyRow(fields.slice(width));
}

/** Things to tell the user, each about the first row of a slice that gave cause. */
export class Remarks {
  private readonly first = new Map<'id' | 'weight' | 'marker', { offset: number; message: string }>();

  constructor(
    private readonly body: Body,
    /** Absent where rows have any number of fields. */
    private readonly width?: number,
  ) {}

  strayId(row: Row, id: string): void {
    this.add('id', row, () => `the id ${shown(id)} is not an integer, unlike others, so all ids are text`);
  }

  emptyWeight(row: Row): void {
    this.add('weight', row, () => EMPTY_WEIGHT);
  }

  /** A row such as `#a,b` may be a comment or may start with an id. Says which it was taken for. */
  marker(row: Row): void {
    if (this.first.has('marker') || !/^[#%][^\s#%]/.test(row.text)) return;
    if (SPREADSHEET_ERROR.test(row.text)) return;
    const { delimiter } = this.body.dialect;
    const width = row.text.trim().split(delimiter === ' ' ? /[ \t]+/ : delimiter).length;
    if (width < (this.width ?? 1) || (row.isComment && width > (this.width ?? Infinity))) return;
    const outcome = row.isComment
      ? 'was skipped as a comment; if it is a row, quote its first id'
      : `was read as a row; if such rows are comments, put a space after the ${row.text[0]}`;
    this.add('marker', row, () => `${shown(row.text)} ${outcome}`);
  }

  async report({ summary }: Reading): Promise<void> {
    for (const [kind, { offset, message }] of this.first) {
      if (kind === 'weight') summary.missingWeight ??= await this.body.text.locate(offset, message);
      else summary.warnings.push(await this.body.text.locate(offset, message));
    }
  }

  private add(kind: 'id' | 'weight' | 'marker', row: Row, message: () => string): void {
    if (!this.first.has(kind)) this.first.set(kind, { offset: row.offset, message: message() });
  }
}
