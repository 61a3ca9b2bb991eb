import { isDigits } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import { isColumnWord } from '../table/column-names';
import { sampleTable, showsMarkedIds, type SampleRow } from '../table/dialect';
import { areMostlyIntegers } from '../table/evidence/first-row';
import { headingAt } from '../table/heading';
import { TableRows } from '../table/table-rows';
import type { Sample } from '../text/blocks';
import { BadRow, RowError, shown } from '../text/rows';
import type { TextFile } from '../text/text-file';

/** Whether rows with no header can only be lists of neighbours. */
export function areAdjacencyLists(rows: SampleRow[]): boolean {
  if (rows.length > 0 && rows.every((row) => /^[^\s:,;"]+:(\s|$)/.test(row.text))) return true;
  return widthsOfLists(rows.map((row) => row.fields)).size > 2;
}

/** The lengths of the rows, if they hold only integers and each starts with another. */
export function widthsOfLists(rows: string[][]): Set<number> {
  const mayBeLists =
    new Set(rows.map(([id]) => id)).size === rows.length && rows.every((ids) => ids.every(isDigits));
  return new Set(mayBeLists ? rows.map((ids) => ids.length) : []);
}

/** `1:2,3`, but not `GO:17,GO:18` or `10:30,ann`. */
export function hasColonLists(rows: string[][]): boolean {
  const heads = rows.map(([first]) => /^([^:\s([]+):([^:/\\]*)$/.exec(first));
  if (rows.length < 2 || heads.includes(null) || rows.some((fields) => fields.slice(1).join().includes(':')))
    return false;
  if (heads.every((head) => head![2].trim() !== head![2] || head![2] === '')) return false;
  const ids = rows.flatMap((fields, i) => [heads[i]![1], heads[i]![2], ...fields.slice(1)]).filter(Boolean);
  const isOneKind = ids.every(isDigits) || !ids.some(isDigits);
  return isOneKind && new Set(heads.map((head) => head![1])).size === rows.length;
}

/** Whether the second of two cells lists ids, as `2,3`, `bob;cy` or `['bob', 'cy']` do, and `Smith, Ann` does not. */
export function hasListCells(rows: string[][]): boolean {
  const vertices = new Set(rows.map(([id]) => id));
  const cells = rows.map((fields) => withoutArrow(fields)[1] ?? '');
  if ([...vertices].every(isDigits) && cells.some((cell) => /^\d+([ ,;|]+\d+)+$/.test(cell))) return true;
  if (rows.some((fields) => withoutArrow(fields).length > 2)) return false;
  const isList = (cell: string) =>
    !vertices.has(cell) && /[,;|]/.test(cell) && listed(cell).some((id) => vertices.has(id));
  return (
    cells.every((cell) => /^\[.*\]$/.test(cell) && !vertices.has(cell)) ||
    cells.filter(isList).length >= rows.length / 4
  );
}

function withoutArrow(fields: string[]): string[] {
  return fields[1] === '->' ? fields.toSpliced(1, 1) : fields;
}

function listed(cell: string): string[] {
  const items = cell.replace(/^[[{](.*)[\]}]$/, '$1').split(/^[\d\s]+$/.test(cell) ? /\s+/ : /[,;|]/);
  return items.map((item) => item.trim().replace(/^(['"])(.*)\1$/, '$2'));
}

/** A vertex in each row, then its out-neighbours: `1 2 3`, `1,2,3`, `1: 2, 3` or `1<tab>2,3`. */
export async function openAdjacency(text: TextFile, sample: Sample, options: ReadOptions): Promise<EdgeFile> {
  refuseColumnOptions(options, text.file.name, 'an adjacency list');
  const table = await sampleTable(sample, options, showsMarkedIds(sample));
  const cells = table.rows.slice(table.rows.length > 2 ? 1 : 0).map((row) => row.fields);
  const idsOf = hasColonLists(cells) ? idsAroundColon : hasListCells(cells) ? idsWithList : plainIds;
  const [first, ...rest] = table.rows.map((row) => idsOf(row.fields, row.text));
  const laterIds = new Set(rest.flat());
  const isWordy =
    first?.some(
      (name) => isColumnWord(name) || /^(neighbou?rs|friends|links|targets|children)$/i.test(name),
    ) && !first.some((id) => isDigits(id) || laterIds.has(id));
  const isHeader =
    options.header ?? Boolean(isWordy && (areMostlyIntegers([...laterIds]) || idsOf === idsWithList));
  if (isWordy && !isHeader && options.header === undefined) {
    throw new RowError(
      table.rows[0].offset,
      `${shown(table.rows[0].text)} could be a header; say --header or --no-header`,
    );
  }
  const heading = headingAt(table, 0, isHeader && first !== undefined);
  const body = { text, dialect: table.dialect, start: heading.start };
  const sampleIds = new Set(heading.body.flatMap((row) => idsOf(row.fields, row.text)));
  const integerIds = !options.stringIds && areMostlyIntegers([...sampleIds]);
  return {
    description: `adjacency lists, ${text.description}, ${isHeader ? 'header' : 'no header'}, no weight`,
    warnings: [],
    undirected: false,
    weighted: false,
    isAdjacency: true,
    sampleIds,
    async read(slice, reading) {
      const batcher = new RowBatcher(reading.sink);
      const rows = new TableRows({ body, names: heading.names, integerIds }, reading);
      await rows.read(slice, (fields, row) => {
        const ids = idsOf(fields, row.text);
        if (fields[0] === '' || ids.length === 0)
          throw new BadRow(row.offset, 'the id of the vertex is empty');
        const odd = integerIds ? ids.find((id) => !isDigits(id)) : undefined;
        if (odd) rows.strayId(row, odd);
        if (ids.length === 1) batcher.vertex(ids[0]);
        for (let i = 1; i < ids.length; i++) batcher.edge(ids[0], ids[i]);
      });
      batcher.flush();
    },
  };
}

function idsAroundColon([first, ...rest]: string[]): string[] {
  return [...first.split(':'), ...rest].map((id) => id.trim()).filter((id) => id !== '');
}

function idsWithList(fields: string[]): string[] {
  const [vertex, ...lists] = withoutArrow(fields);
  return [vertex, ...lists.flatMap(listed)].filter((id) => id !== '');
}

function plainIds(fields: string[], text: string): string[] {
  // Among integers, any mix of separators is clear.
  if (/^\d+ -> [\d\s,]*$/.test(text)) return text.match(/\d+/g)!;
  if (/^[-\d\s,;:|[\]]+$/.test(text) && !/\d:\d|\d-/.test(text)) return text.match(/-?\d+/g) ?? [];
  if (/^[^:,"\t]+:(\s|$)/.test(text) && !text.includes('"')) {
    const list = text.slice(text.indexOf(':') + 1);
    const neighbours = list.split(list.includes(',') ? ',' : /\s+/);
    return [text.slice(0, text.indexOf(':')), ...neighbours].map((id) => id.trim()).filter((id) => id !== '');
  }
  // Hadoop's form: a tab after the vertex, and commas in the list.
  const isNested = fields.length === 2 && text.includes('\t') && !text.includes('"');
  const ids = isNested ? [fields[0], ...fields[1].split(',').map((id) => id.trim())] : fields;
  return ids.filter((id) => id !== '');
}
