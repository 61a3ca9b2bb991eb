import type { Reading, Slice } from '../graph-file';
import { WHOLE_FILE } from '../graph-file';
import { blocksOf, type Body } from '../text/blocks';
import { RowError, rowsOf, shown, type Block, type Row } from '../text/rows';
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

/** Visits every row of a block that is neither a comment nor the header over again. */
export async function visitData(
  body: Body,
  block: Block,
  names: string[] | undefined,
  visit: (fields: string[], row: Row) => void,
): Promise<void> {
  for (let at = 0; at < block.bytes.length;) {
    at = await visitRows(body, block, at, (fields, row) => {
      if (!row.isComment && !(names && isSameRow(fields, names))) visit(fields, row);
    });
  }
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
      await visitData(body, block, names, (fields) => {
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
  private readonly first = new Map<string, { offset: number; message: string }>();

  add(kind: string, row: Row, message: () => string): void {
    if (!this.first.has(kind)) this.first.set(kind, { offset: row.offset, message: message() });
  }

  strayId(row: Row, id: string): void {
    this.add('id', row, () => `the id ${shown(id)} is not an integer, unlike others, so all ids are text`);
  }

  emptyWeight(row: Row): void {
    this.add('weight', row, () => 'the weight is empty, and this job reads weights');
  }

  async report({ text }: Body, { summary }: Reading): Promise<void> {
    for (const [kind, { offset, message }] of this.first) {
      if (kind === 'weight') summary.missingWeight ??= await text.locate(offset, message);
      else summary.warnings.push(await text.locate(offset, message));
    }
  }
}

/** A row that starts with `#` or `%` may be a comment or may start with an id. Says which it was taken for. */
export function remarkOnMarker(remarks: Remarks, row: Row, { dialect }: Body, width: number): void {
  if (!/^[#%][^\s#%]/.test(row.text)) return;
  if (!row.isComment) {
    const advice = `if such rows are comments, put a space after the ${row.text[0]}`;
    remarks.add('marker', row, () => `${shown(row.text)} was read as a row; ${advice}`);
  } else if (
    row.text.trim().split(dialect.delimiter === ' ' ? /[ \t]+/ : dialect.delimiter).length === width
  ) {
    remarks.add(
      'marker',
      row,
      () => `${shown(row.text)} was skipped as a comment; if it is a row, quote its first id`,
    );
  }
}
