// What follows an empty line may be more edges, or another table, or a note.
import type { Sample } from '../../text/blocks';
import { RowError, shown } from '../../text/rows';
import { isColumnWord, namedEnds } from '../column-names';
import { isFooter } from '../decoration';
import type { SampleRow } from '../dialect';
import { filledCount, isSameRow } from '../fields';
import { isNumeric } from '../numbers';
import { judgeFirstRow } from './first-row';

export interface Sections {
  /** Where a second table starts, with its title. */
  secondTable?: number;
  /** Where the rows that were not judged start. Absent if empty lines only space the rows out. */
  unjudgedFrom?: number;
  warnings: string[];
}

/** With more, empty lines only space the rows out. */
export const MOST_GAPS = 10;

export function judgeSections(sample: Sample, body: SampleRow[], names?: string[]): Sections {
  const gaps = [...body.keys()].filter((i) => i > 0 && hasEmptyLine(sample, body[i - 1], body[i]));
  const warnings: string[] = [];
  if (gaps.length > MOST_GAPS) return { warnings };
  for (const [i, gap] of gaps.entries()) {
    const [first, ...rest] = body.slice(gap, gaps[i + 1]).filter(({ fields }) => filledCount(fields) > 1);
    if (!first || !standsAlone(first, body) || isFooter(first.fields)) continue;
    const { fields, text, offset, underlineEnd } = first;
    // Joined files repeat their header, perhaps in other words.
    if (
      names &&
      (isSameRow(fields, names) ||
        (namedEnds(fields) && String(namedEnds(fields)) === String(namedEnds(names))))
    )
      continue;
    const below = rest.map((row) => row.fields);
    const verdict = judgeFirstRow(fields, below, [0, 1], underlineEnd !== undefined);
    if (verdict === 'header' || (verdict === 'unsure' && below.length > 0 && isColumnWord(fields[0]))) {
      if (!namedEnds(fields)) return { secondTable: body[gap].offset, warnings };
      const advice = 'give each table a file of its own, or say --input-format csv if all rows are edges';
      throw new RowError(offset, `${shown(text)} starts a second table; ${advice}`);
    }
    if (gaps.length <= 2 && gap > 1) warnings.push(mayStartSection(text));
  }
  return { unjudgedFrom: body.at(-1)?.end, warnings };
}

export function mayStartSection(row: string): string {
  return `${shown(row)}, below an empty line, may be a header or a note, but was read as an edge`;
}

function hasEmptyLine({ bytes, offset }: Sample, above: SampleRow, below: SampleRow): boolean {
  const between = bytes.toString('latin1', above.end - 1 - offset, below.offset - offset);
  return /\n[ \t,;]*\n/.test(between.replace(/\r\n?/g, '\n'));
}

/** It starts with two words that no other row has, and that are unlike numbered ids. */
function standsAlone(row: SampleRow, body: SampleRow[]): boolean {
  const stem = (cell: string) => cell.replace(/\d+/g, '0');
  const words = row.fields.slice(0, 2).filter((cell) => cell !== '');
  const stems = words.map(stem);
  return (
    !words.some(isNumeric) &&
    !body.some((other) => other !== row && other.fields.some((cell) => stems.includes(stem(cell))))
  );
}
