// The first pass over a result: what its rows hold. `ColumnLayout` makes columns of what all partitions found.

import { JobError } from '../../../shared/errors';
import { ID_COLUMNS, kindOf, kindsIn, type Kinds } from '../../../shared/results/shape';
import type { Column } from '../../../shared/values/column';
import { isPlainObject } from '../../../shared/values/kinds';

/** Records with more fields than this between them are used as maps. */
const MOST_FIELDS = 1000;

/** What a batch of rows is made of: a column for each leading name, and then one of values. */
export interface RowForm {
  /** Such as `id`, or `src` and `dst`. */
  leading: string[];
  /** `whole` keeps each value in one cell, and the others give a record's fields a column each. */
  values: 'whole' | 'fields' | 'table';
}

export const TABLE_ROWS: RowForm = { leading: [], values: 'table' };

/** Plain data, so that it can be shared and checkpointed. */
export interface Findings {
  /** For each column of a batch. */
  kinds: Kinds[];
  /** In the order of their first rows. A value that is no record counts as the field `value`. */
  fields: Map<string, Kinds>;
  hasRecordFields: boolean;
  /** The fields that have a leading column's name and, in some row, another value than that column. */
  clashes: Set<string>;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && isPlainObject(value);
}

/** Gathers findings batch by batch. */
export class ColumnSurvey {
  readonly findings = mergeFindings([]);

  constructor(private readonly form: RowForm) {}

  note(batch: Column[]): void {
    const { findings, form } = this;
    batch.forEach((column, i) => {
      findings.kinds[i] |= ID_COLUMNS.includes(form.leading[i]) ? 0 : kindsIn(column);
    });
    if (form.values === 'whole') return;
    const values = batch.at(-1)!;
    for (let row = 0; row < values.length; row++) {
      const value = values[row];
      if (isRecord(value)) this.noteRecord(value, batch, row);
      else if (value !== undefined && value !== null) addField(findings, 'value', kindOf(value));
    }
  }

  private noteRecord(record: Record<string, unknown>, batch: Column[], row: number): void {
    const { findings } = this;
    for (const field in record) {
      findings.hasRecordFields = true;
      addField(findings, field, kindOf(record[field]));
      const leading = this.form.leading.indexOf(field);
      if (leading >= 0 && !repeats(record[field], batch[leading][row], field)) findings.clashes.add(field);
    }
  }
}

/** `parts` are in row order, so the fields' order does not depend on where the rows were cut. */
export function mergeFindings(parts: Findings[]): Findings {
  const merged: Findings = { kinds: [], fields: new Map(), hasRecordFields: false, clashes: new Set() };
  for (const { kinds, fields, hasRecordFields, clashes } of parts) {
    kinds.forEach((found, i) => (merged.kinds[i] |= found));
    for (const [field, found] of fields) addField(merged, field, found);
    merged.hasRecordFields ||= hasRecordFields;
    for (const field of clashes) merged.clashes.add(field);
  }
  return merged;
}

function addField({ fields }: Findings, field: string, kinds: Kinds): void {
  const known = fields.get(field);
  if (known !== undefined && (known | kinds) === known) return;
  fields.set(field, (known ?? 0) | kinds);
  if (fields.size > MOST_FIELDS) {
    throw new JobError(
      `the result's records have more than ${MOST_FIELDS} different fields, and each would be a column: ` +
        'keep such data in a Map, or inside one field',
    );
  }
}

/** A vertex file's record may have as the number 7 the id that the graph has as "7". */
function repeats(cell: unknown, leadingCell: unknown, name: string): boolean {
  if (cell === leadingCell) return true;
  return ID_COLUMNS.includes(name) && typeof cell === 'number' && String(cell) === leadingCell;
}
