import { isDigits, usualSpelling } from '../../shared/ids';
import { RowBatcher } from '../batches';
import type { EdgeFile, GraphFile } from '../graph-file';
import type { ReadOptions } from '../options';
import { namedId } from '../table/column-names';
import { recordColumns } from '../table/column-types';
import {
  MOST_TITLE_ROWS,
  describeDialect,
  sampleTable,
  usualWidth,
  type TableSample,
} from '../table/dialect';
import { describeTitles, headingAt, type Heading } from '../table/heading';
import { areMostlyIntegers } from '../table/evidence/first-row';
import { idColumn, isVertexHeader } from '../table/evidence/vertices';
import { filledCount, isSameRow } from '../table/fields';
import { isNumeric, numberStyle } from '../table/numbers';
import * as rows from '../table/table-rows';
import type { Sample } from '../text/blocks';
import { BadRow, PLAIN_LINES, RowError, rowsOf, shown } from '../text/rows';
import type { TextFile } from '../text/text-file';

/** Delimited text with a vertex in each row. */
export async function openVertexList(
  text: TextFile,
  sample: Sample,
  options: ReadOptions,
  edges: EdgeFile,
  firstPart?: GraphFile,
  sheet?: string,
): Promise<GraphFile | undefined> {
  const table = await vertexTable(sample, options, edges.sampleIds, sheet && ',');
  if (table.rows.length === 0) return undefined;
  const heading = table.keys
    ? { ...headingAt(table, 0, false), names: table.keys }
    : firstPart
      ? laterHeading(table, firstPart)
      : vertexHeading(table, options, edges);
  const { names } = heading;
  const cellsOf = (column: number) => heading.body.map((row) => row.fields[column] ?? '');
  const width = names?.length ?? usualWidth(heading.body);
  const id = names ? idColumn(names, cellsOf, edges.sampleIds) : 0;
  const integerIds = areMostlyIntegers(cellsOf(id)) || areMostlyIntegers([...edges.sampleIds]);
  const spaced = table.dialect.delimiter === ' ';
  const markedIds = table.dialect.markedIds || (names !== undefined && !spaced && !integerIds && width > 1);
  const body = { text, dialect: { ...table.dialect, markedIds }, start: heading.start };

  // A bare list of ids only declares vertices.
  const keys = names ?? (width > 1 ? ['id', ...Array<string>(width - 1).fill('')] : []);
  const columns = recordColumns(keys, (column) => numberStyle(cellsOf(column), table.dialect.delimiter))
    .map((column) =>
      column.index === id
        ? { ...column, isId: true, type: options.stringIds ? ('text' as const) : undefined }
        : column,
    )
    // A separator at the end of every row makes no column.
    .filter(
      ({ index }) => index < width - 1 || keys[index] !== '' || cellsOf(index).some((cell) => cell !== ''),
    );

  const form = width > 1 ? describeDialect(table.dialect) : 'one id a line';
  const titles = heading.titles.length > 0 ? `${describeTitles(heading)}, ` : '';
  const idName = names ? `header, id ${shown(names[id])}` : 'no header, id column 1';
  const shape = { body, names, width, integerIds };
  return {
    description: `${sheet ?? `${form}, ${text.description}`}, ${titles}${idName}`,
    warnings: table.warnings,
    header: names,
    surveyTypes: (types) => rows.surveyTypes(shape, columns, types),
    async read(slice, reading) {
      const batcher = new RowBatcher(reading.sink);
      const tableRows = new rows.TableRows(shape, reading);
      const makeRecord = columns.length > 0 ? reading.types.recordMaker(columns) : undefined;
      await tableRows.read(slice, (fields, row) => {
        const isTooShort = spaced && width > 2 && fields.length > 1 && fields.length < width;
        if (isTooShort || rows.isTooWide(fields, width))
          throw rows.widthError(row, fields, width, 'quote a field that holds the separator');
        if (!fields[id]) throw new BadRow(row.offset, `the id is empty in ${shown(row.text)}`);
        if (integerIds && !options.stringIds && !isDigits(usualSpelling(fields[id])))
          tableRows.strayId(row, fields[id]);
        batcher.vertex(fields[id], makeRecord?.(fields, rows.refuseCell(row)));
      });
      batcher.flush();
    },
  };
}

async function vertexTable(
  sample: Sample,
  options: ReadOptions,
  edgeIds: Set<string>,
  delimiter?: string,
): Promise<TableSample> {
  const markedIds = [...edgeIds].some((id) => /^[#%]/.test(id));
  // In a bare list of names, "New York" is one id, not two columns.
  const lines = [...rowsOf(sample, PLAIN_LINES)].map((line) => line.text.trim());
  const isBareList = lines.some((line) => /[ ,;|]/.test(line) && edgeIds.has(line));
  return sampleTable(sample, options, markedIds, delimiter ?? (isBareList ? '\t' : undefined));
}

function laterHeading(table: TableSample, { header }: GraphFile): Heading {
  const index = table.rows
    .slice(0, MOST_TITLE_ROWS + 1)
    .findIndex(
      ({ fields }, i) => (header && isSameRow(fields, header)) || (i === 0 && namedId(fields) !== undefined),
    );
  return index >= 0 ? headingAt(table, index, true) : { ...headingAt(table, 0, false), names: header };
}

/** --header and --no-header speak of the edge file; they decide for this one only where it gives no sign. */
function vertexHeading(table: TableSample, options: ReadOptions, edges: EdgeFile): Heading {
  const width = usualWidth(table.rows);
  const top = table.rows.slice(0, MOST_TITLE_ROWS + 1);
  const isNoVertex = (fields: string[]) => !isNumeric(fields[0]) && !edges.sampleIds.has(fields[0]);
  const isTitle = (fields: string[]) =>
    isNoVertex(fields) && (filledCount(fields) < Math.min(2, width) || fields.length !== width);
  const titles = top.findIndex((row) => !isTitle(row.fields));
  // Above the names there may be a row that groups them.
  const named = top.findIndex(({ fields }) => fields.length === width && namedId(fields) === 0);
  if (
    named > 0 &&
    !edges.sampleIds.has(top[named].fields[0]) &&
    top.slice(0, named).every(({ fields }) => isNoVertex(fields) && !fields.some(isNumeric))
  ) {
    return headingAt(table, named, true);
  }
  for (const index of titles > 0 ? [titles, 0] : [0]) {
    const [first, ...others] = table.rows.slice(index).map((row) => row.fields);
    const isHeader = isVertexHeader(first, others, edges) ?? options.header;
    if (isHeader) return headingAt(table, index, true);
    if (isHeader === undefined) {
      // The options hold for the edge file too, so only the one that suits it is of any use.
      const advice = edges.header
        ? 'say --header if it is a header, and otherwise add one that names the id column "id"'
        : 'say --no-header if it is a vertex, and otherwise name the id column "id"';
      const { offset, text } = table.rows[index];
      throw new RowError(offset, `${shown(text)} could be a header or a vertex; ${advice}`);
    }
  }
  return headingAt(table, 0, false);
}
