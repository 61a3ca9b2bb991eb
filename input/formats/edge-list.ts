import { InputError } from '../../shared/errors';
import { declareVertices } from '../batches';
import type { EdgeFile } from '../graph-file';
import type { ReadOptions } from '../options';
import { namedEnds } from '../table/column-names';
import { recordColumns } from '../table/column-types';
import { fencesOf, isFooter } from '../table/decoration';
import { describeDialect, sampleTable, showsMarkedIds, usualWidth, type TableSample } from '../table/dialect';
import { directionColumn } from '../table/direction';
import type { EdgeLayout } from '../table/edge-layout';
import { fitsWidth, readEdgeRows } from '../table/edge-rows';
import {
  chooseColumns,
  describeColumns,
  VertexListAmongEdges,
  type ColumnChoice,
} from '../table/evidence/choose';
import { areAdjacencyLists, listsInteractions } from '../table/evidence/lists';
import { refuseLookalikes } from '../table/evidence/lookalikes';
import { Profile } from '../table/evidence/profile';
import { judgeSections, type Sections } from '../table/evidence/sections';
import { folderColumnsOf, namesBeside, withoutFolderColumns } from '../table/folder-columns';
import { withCells } from '../table/fields';
import { describeTitles, edgeHeading, hasIntegerIds, type Heading } from '../table/heading';
import { isMissing } from '../table/missing';
import { dictionaryWeight, isNumeric, numberStyle } from '../table/numbers';
import { surveyTypes, widthError } from '../table/table-rows';
import type { Sample } from '../text/blocks';
import { RowError } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { openAdjacency } from './adjacency';
import { declarationsOf, refusingRemovals } from './declarations';

/**
 * Delimited text with an edge in each row: CSV and its kin, SNAP, KONECT and LDBC. `sheet` describes a sheet that
 * was turned into CSV.
 */
export async function openEdgeList(
  text: TextFile,
  sample: Sample,
  options: ReadOptions,
  firstPart?: EdgeFile,
  sheet?: string,
): Promise<EdgeFile | undefined> {
  const table = await sampleTable(sample, options, showsMarkedIds(sample), sheet && ',');
  if (table.rows.length === 0) return undefined;
  const declared = declarationsOf(table.comments, options);
  const inFolders = folderColumnsOf(text.file, options);
  const heading = await edgeHeading(
    table,
    withoutFolderColumns(options, inFolders, table.rows[0].fields),
    firstPart,
    inFolders.map(([name]) => name),
  );
  const sections: Sections =
    options.format === 'csv' ? { warnings: [] } : judgeSections(sample, heading.body, heading.names);
  heading.body = heading.body.filter((row) => row.offset < (sections.secondTable ?? Infinity));
  const { names, body } = heading;
  const isOpenToGuess = options.format === 'auto' && !options.src && !options.dst && !options.weight;
  if (
    isOpenToGuess &&
    !declared.format &&
    !firstPart &&
    inFolders.length === 0 &&
    !(names && namedEnds(names) && names.length > 2)
  ) {
    if (!names && (areAdjacencyLists(body) || listsInteractions(body, text.file.name)))
      return openAdjacency(text, sample, options);
    refuseLookalikes(body, table.dialect, names !== undefined, options.header !== undefined);
  }

  const added = inFolders.filter(([name]) => !names?.includes(name));
  const ownWidth =
    names?.length ?? (added.length > 0 ? usualWidth(body) : widthOf(heading, options, firstPart));
  const width = ownWidth + added.length;
  if (width < 2) throw oneColumn(text.file.name, options);
  const folderCells = added.map(([, value]) => String(value ?? ''));
  const allNames =
    added.length === 0 ? names : [...(names ?? namesBeside(added, ownWidth)), ...added.map(([name]) => name)];
  const rows = body
    .map((row) => withCells(row.fields, ownWidth, folderCells))
    .filter((fields) => !isFooter(fields));
  const hasDictionaries = !names && rows.every((fields) => fields[2]?.startsWith('{'));
  // These formats have their ends first, whatever the evidence.
  const ends = declared.format === 'KONECT' || hasDictionaries ? { src: '1', dst: '2' } : {};
  // Spaces and commas have cut each dictionary into pieces.
  const cells = hasDictionaries ? rows.map(([src, dst, ...rest]) => [src, dst, rest.join(' ')]) : rows;
  const choice = chooseColumns(
    { fileName: text.file.name, names: allNames, width, rows: cells },
    options.src || options.dst ? options : { ...options, ...ends },
    firstPart?.choice,
    heading.weightGoesByPlace || (!names && ownWidth > 2 && added.length > 0) || undefined,
  );
  const layout: EdgeLayout = {
    ...layoutOf(text, table, heading, rows, choice, options, firstPart),
    names,
    width: ownWidth,
    folderCells,
    extent: extentOf(sample, sections),
    unjudgedFrom: sections.unjudgedFrom,
  };
  if (hasDictionaries) {
    const weighted = !options.noWeight && body.some((row) => dictionaryWeight(row.text) !== undefined);
    Object.assign(layout, { width: 3, weight: weighted ? 2 : undefined, weightInDictionary: weighted });
  }
  if (declared.format === 'KONECT' || hasDictionaries) layout.ragged = 'any';

  // To skip these would be to read nothing.
  const misfits = body.filter(({ fields }) => !fitsWidth(layout, fields));
  if (misfits.length > Math.max(1, body.length / 2)) {
    const { offset, fault } = widthError(misfits[0], misfits[0].fields, layout.width, '');
    throw new RowError(offset, `${fault}, and most rows are no better; ${layout.widthAdvice}`);
  }

  const weighted = layout.weight !== undefined;
  const unused = options.edgeRecord ? 0 : layout.width + added.length - (weighted ? 3 : 2);
  return {
    description: [
      declared.format,
      sheet ?? `${describeDialect(table.dialect)}, ${text.description}`,
      heading.titles.length > 0 && describeTitles(heading),
      names ? 'header' : 'no header',
      describeColumns({ ...choice, columns: layout }, options),
      weighted && !layout.style.decimalPoint && layout.style.decimalComma && 'decimal commas',
      unused > 0 && `${unused} other column${unused > 1 ? 's' : ''} not read`,
    ]
      .filter(Boolean)
      .join(', '),
    warnings: [...table.warnings, ...sections.warnings, ...choice.warnings, ...idSpaceWarnings(layout)],
    header: names,
    choice,
    undirected: declared.undirected || (layout.direction?.undirected ?? false),
    weighted,
    likelyEdges: declared.edgeCount === undefined ? undefined : [declared.edgeCount],
    sampleIds: new Set(rows.flatMap((fields) => [fields[layout.src] ?? '', fields[layout.dst] ?? ''])),
    surveyTypes: layout.record && ((types) => surveyTypes(layout, layout.record!, types)),
    read(slice, reading) {
      declareVertices(declared.vertexCount, slice, reading.sink);
      const sink =
        declared.isPositive && !options.weight
          ? refusingRemovals(reading.sink, text.file.name)
          : reading.sink;
      return readEdgeRows(layout, slice, { ...reading, sink });
    },
  };
}

function extentOf(sample: Sample, { secondTable }: Sections): EdgeLayout['extent'] {
  const fences = sample.isWholeFile ? fencesOf(sample.bytes)?.map((at) => sample.offset + at) : undefined;
  const [start, end] = fences ?? [0, Infinity];
  if (secondTable !== undefined && secondTable < end)
    return { start, end: secondTable, fault: 'is in a second table, below the edges' };
  return fences && { start, end: end + 1, fault: 'is outside the fenced block' };
}

function oneColumn(fileName: string, options: ReadOptions): InputError {
  const message = `${fileName} has one column, but an edge needs two`;
  return options.edgeFileNames.length > 1 ? new VertexListAmongEdges(message) : new InputError(message);
}

/** Of rows with no header. */
function widthOf({ body }: Heading, options: ReadOptions, firstPart?: EdgeFile): number {
  const rows = body.map((row) => row.fields);
  const third = new Profile({ fileName: '', width: 3, rows }, 2);
  // Only a weight may be left out of a row, so a row of three among rows of two has one.
  const hasWeights =
    rows.some((fields) => fields.length === 3) &&
    (third.kind === 'empty' ? firstPart?.weighted : third.holdsNumbers);
  const usual = usualWidth(body);
  // A separator at the end of each row makes no column, so a weight that turns up later is not passed over.
  if (usual === 3 && !options.weight && !hasWeights && rows.every((fields) => !fields[2])) return 2;
  return Math.max(usual, hasWeights ? 3 : 2);
}

function layoutOf(
  text: TextFile,
  table: TableSample,
  heading: Heading,
  rows: string[][],
  { columns, names, width }: ColumnChoice,
  options: ReadOptions,
  firstPart?: EdgeFile,
): EdgeLayout {
  const { delimiter } = table.dialect;
  const valuesOf = (column: number) =>
    rows.map((fields) => fields[column] ?? '').filter((cell) => !isMissing(cell));
  const styleOf = (column: number) => numberStyle(valuesOf(column), delimiter);
  const ends = [columns.src, columns.dst];
  const integerIds = hasIntegerIds(rows, ends);
  // What spreadsheets and databases export has no comments, so below such a header #tag is an id.
  const markedIds =
    table.dialect.markedIds ||
    (names !== undefined && delimiter !== ' ' && !integerIds && heading.start > table.start);
  const mayLackThird = width === 3 && (columns.weight === 2 || options.noWeight);
  const keys = names ?? Array.from({ length: width }, (_, i) => (i === columns.weight ? 'weight' : ''));
  return {
    ...columns,
    body: { text, dialect: { ...table.dialect, markedIds }, start: heading.start },
    names,
    width,
    ragged: (names && delimiter !== ' ') || mayLackThird ? 'shorter' : 'never',
    widthAdvice: widthAdvice(heading, delimiter),
    style: styleOf(columns.weight ?? -1),
    integerIds: integerIds && !options.stringIds,
    wordIds: rows.length > 0 && !ends.flatMap(valuesOf).some(isNumeric),
    direction: options.undirected ? undefined : directionColumn(names, rows, columns, firstPart),
    record: options.edgeRecord
      ? recordColumns(keys, styleOf).filter(({ index }) => !ends.includes(index))
      : undefined,
  };
}

function widthAdvice({ names, body }: Heading, delimiter: string): string {
  if (usualWidth(body) === 1 && !names) {
    return 'separate the ids with a tab, a comma, a semicolon, a pipe or spaces, or name another ASCII mark in a first line such as sep=:';
  }
  const held =
    delimiter === ',' ? 'a comma, also a decimal one' : delimiter === ' ' ? 'a space' : 'the separator';
  const advice = `quote a field that holds ${held}`;
  // Lists of neighbours have each vertex once.
  const mayBeLists = !names && new Set(body.map(({ fields }) => fields[0])).size === body.length;
  return mayBeLists ? `${advice}; for lists of neighbours, say --input-format adjacency` : advice;
}

/** Neo4j and LDBC number each kind of vertex on its own. */
function idSpaceWarnings({ names, src, dst }: EdgeLayout): string[] {
  const [from, to] = [src, dst].map((end) =>
    /_ID\((.+)\)$|^(\w+)\.id/i
      .exec(names?.[end] ?? '')
      ?.slice(1)
      .join(''),
  );
  if (!from || !to || from.toLowerCase() === to.toLowerCase()) return [];
  return [`its edges lead from ${from} to ${to}, and an id that both kinds use is read as one vertex`];
}
