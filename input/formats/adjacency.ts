import { isDigits } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { EdgeFile } from '../graph-file';
import { refuseColumnOptions, type ReadOptions } from '../options';
import { isColumnWord } from '../table/column-names';
import { sampleTable, showsMarkedIds } from '../table/dialect';
import { areMostlyIntegers } from '../table/evidence/first-row';
import {
  hasColonLists,
  hasListCells,
  listed,
  listsInteractions,
  withoutArrow,
} from '../table/evidence/lists';
import { headingAt } from '../table/heading';
import { TableRows } from '../table/table-rows';
import type { Sample } from '../text/blocks';
import { BadRow, RowError, shown } from '../text/rows';
import type { TextFile } from '../text/text-file';

/** A vertex in each row, then its out-neighbours: `1 2 3`, `1,2,3`, `1: 2, 3` or `1<tab>2,3`. */
export async function openAdjacency(text: TextFile, sample: Sample, options: ReadOptions): Promise<EdgeFile> {
  refuseColumnOptions(options, text.file.name, 'an adjacency list');
  const table = await sampleTable(sample, options, showsMarkedIds(sample));
  const cells = table.rows.slice(table.rows.length > 2 ? 1 : 0).map((row) => row.fields);
  const isSif = listsInteractions(table.rows, text.file.name);
  const idsOf = isSif
    ? idsAroundType
    : hasColonLists(cells)
      ? idsAroundColon
      : hasListCells(cells) && !cells.every(([id]) => id.endsWith(':'))
        ? idsWithList
        : plainIds;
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
    description: `${isSif ? 'SIF' : 'adjacency lists'}, ${text.description}, ${isHeader ? 'header' : 'no header'}, no weight`,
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

function idsAroundType([vertex, , ...partners]: string[]): string[] {
  return [vertex, ...partners].filter((id) => id !== '');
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
    const list = text.slice(text.indexOf(':') + 1).replace(/^\s*\[(.*)\]\s*$/, '$1');
    const neighbours = list.split(list.includes(',') ? ',' : /\s+/);
    return [text.slice(0, text.indexOf(':')), ...neighbours].map((id) => id.trim()).filter((id) => id !== '');
  }
  // Hadoop's form: a tab after the vertex, and commas in the list.
  const isNested = fields.length === 2 && text.includes('\t') && !text.includes('"');
  const ids = isNested ? [fields[0], ...fields[1].split(',').map((id) => id.trim())] : fields;
  return ids.filter((id) => id !== '');
}
