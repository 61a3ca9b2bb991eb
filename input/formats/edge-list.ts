import { InputError } from '../../shared/errors';
import { declareVertices } from '../batches';
import type { EdgeFile } from '../graph-file';
import type { ReadOptions } from '../options';
import { describeColumns, edgeColumns, soundsLikeWeight, type EdgeColumns } from '../table/column-names';
import { recordColumns } from '../table/column-types';
import { describeDialect, sampleTable, showsMarkedIds, usualWidth, type TableSample } from '../table/dialect';
import { describeTitles, edgeHeading, hasIntegerIds, type Heading } from '../table/edge-header';
import type { EdgeLayout } from '../table/edge-layout';
import { dictionaryWeight, readEdgeRows } from '../table/edge-rows';
import { isMissing } from '../table/missing';
import { isNumeric, numberStyle } from '../table/numbers';
import { surveyTypes } from '../table/table-rows';
import type { Sample } from '../text/blocks';
import { shown } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { looksLikeAdjacency, openAdjacency } from './adjacency';
import { declarationsOf } from './declarations';
import { refuseLookalikes } from './lookalikes';

/** Delimited text with an edge in each row: CSV and its kin, SNAP, KONECT and LDBC. */
export async function openEdgeList(
  text: TextFile,
  sample: Sample,
  options: ReadOptions,
  firstPart?: EdgeFile,
  sheet?: string,
): Promise<EdgeFile | undefined> {
  const table = await sampleTable(sample, showsMarkedIds(sample), sheet && ',');
  if (table.rows.length === 0) return undefined;
  const declared = declarationsOf(table.comments, options);
  const heading = await edgeHeading(table, options, firstPart);
  const rows = heading.body.map((row) => row.fields);
  const isOpenToGuess = options.format === 'auto' && !options.src && !options.dst && !options.weight;
  if (isOpenToGuess && !heading.names && !declared.format && !firstPart) {
    if (looksLikeAdjacency(heading.body, table.dialect)) return openAdjacency(text, sample, options);
    refuseLookalikes(heading.body);
  }

  const layout = layoutOf(text, table, heading, options, firstPart);
  if (declared.format === 'KONECT') layout.ragged = 'any';
  const sampleIds = new Set(rows.flatMap((fields) => [fields[layout.src] ?? '', fields[layout.dst] ?? '']));
  const unused = options.edgeRecord ? 0 : layout.width - (layout.weight === undefined ? 2 : 3);
  return {
    description: [
      declared.format,
      sheet ?? `${describeDialect(table.dialect)}, ${text.description}`,
      heading.titles.length > 0 && describeTitles(heading),
      heading.names ? 'header' : 'no header',
      describeColumns(heading.names, layout, options),
      layout.weight !== undefined &&
        !layout.style.decimalPoint &&
        layout.style.decimalComma &&
        'decimal commas',
      unused > 0 && `${unused} other column${unused > 1 ? 's' : ''} not read`,
    ]
      .filter(Boolean)
      .join(', '),
    warnings: [
      ...table.warnings,
      ...idSpaceWarnings(layout),
      ...unreadWeightWarnings(layout, rows),
      ...floatIdWarnings(sampleIds),
    ],
    header: heading.names,
    undirected: declared.undirected || (layout.direction?.undirected ?? false),
    weighted: layout.weight !== undefined,
    likelyEdges: declared.edgeCount === undefined ? undefined : [declared.edgeCount],
    sampleIds,
    surveyTypes: layout.record && ((types) => surveyTypes(layout, layout.record!, types)),
    read(slice, reading) {
      declareVertices(declared.vertexCount, slice, reading.sink);
      return readEdgeRows(layout, slice, reading);
    },
  };
}

function layoutOf(
  text: TextFile,
  table: TableSample,
  heading: Heading,
  options: ReadOptions,
  firstPart?: EdgeFile,
): EdgeLayout {
  const { names } = heading;
  const { delimiter } = table.dialect;
  const rows = heading.body.map((row) => row.fields);
  const valuesOf = (column: number) =>
    rows.map((fields) => fields[column] ?? '').filter((cell) => !isMissing(cell));
  const holdsNumbers = (column: number) => {
    const values = valuesOf(column);
    if (values.length === 0) return firstPart?.weighted || undefined;
    return values.filter(isNumeric).length >= values.length / 2;
  };
  // Only a weight may be left out of a row with no header, so a row of three among rows of two has one.
  const hasThird = rows.some((fields) => fields.length === 3) && holdsNumbers(2);
  const usual = usualWidth(heading.body);
  // A separator at the end of each row makes no column, so a weight that turns up later is not passed over.
  const endsInSeparator = usual === 3 && !options.weight && !hasThird && rows.every((fields) => !fields[2]);
  const width = names?.length ?? (endsInSeparator ? 2 : Math.max(usual, hasThird ? 3 : 2));
  if (names && width < 2) throw new InputError(`${text.file.name} has one column, but an edge needs two`);

  const columns = edgeColumns({ fileName: text.file.name, names, width, holdsNumbers }, options);
  const ends = [columns.src, columns.dst];
  const integerIds = hasIntegerIds(rows, ends);
  // What spreadsheets and databases export has no comments, so below such a header #tag is an id.
  const markedIds =
    table.dialect.markedIds ||
    (names !== undefined && delimiter !== ' ' && !integerIds && heading.start > table.start);
  const styleOf = (column: number) => numberStyle(valuesOf(column), delimiter);
  const layout: EdgeLayout = {
    ...columns,
    body: { text, dialect: { ...table.dialect, markedIds }, start: heading.start },
    names,
    width,
    ragged: (names && delimiter !== ' ') || (width === 3 && columns.weight === 2) ? 'shorter' : 'never',
    widthAdvice: widthAdvice(names, usual),
    style: styleOf(columns.weight ?? -1),
    integerIds: integerIds && !options.stringIds,
    direction: options.undirected ? undefined : directionColumn(names, valuesOf, firstPart),
  };
  if (options.edgeRecord) {
    const keys = names ?? Array.from({ length: width }, (_, i) => (i === columns.weight ? 'weight' : ''));
    layout.record = recordColumns(keys, styleOf).filter(({ index }) => !ends.includes(index));
  }
  if (delimiter === ' ' && !names && rows.every((fields) => fields[2]?.startsWith('{'))) {
    const weighted = heading.body.some((row) => dictionaryWeight(row.text) !== undefined);
    return {
      ...layout,
      ragged: 'any',
      width: 3,
      weight: weighted ? 2 : undefined,
      weightInDictionary: weighted,
    };
  }
  return layout;
}

function widthAdvice(names: string[] | undefined, usual: number): string {
  if (usual === 1 && !names) {
    return 'separate the ids with a tab, a comma, a semicolon, a pipe or spaces, or name another ASCII mark in a first line such as sep=:';
  }
  const advice = 'quote a field that holds the separator, and start a line that is no edge with "# "';
  return !names ? `${advice}; for lists of neighbours, say --input-format adjacency` : advice;
}

function directionColumn(
  names: string[] | undefined,
  valuesOf: (column: number) => string[],
  firstPart?: EdgeFile,
) {
  const column = names?.findIndex((name) => name.toLowerCase() === 'type') ?? -1;
  if (column < 0) return undefined;
  const types = valuesOf(column).map((type) => type.toLowerCase());
  if (!types.every((type) => type === 'directed' || type === 'undirected')) return undefined;
  return { column, undirected: firstPart?.undirected ?? (types.length > 0 && !types.includes('directed')) };
}

/** Neo4j and LDBC number each kind of vertex on its own. */
function idSpaceWarnings({ names, src, dst }: EdgeColumns & { names?: string[] }): string[] {
  const [from, to] = [src, dst].map((end) =>
    /_ID\((.+)\)$|^(\w+)\.id/i
      .exec(names?.[end] ?? '')
      ?.slice(1)
      .join(''),
  );
  if (!from || !to || from.toLowerCase() === to.toLowerCase()) return [];
  return [`its edges lead from ${from} to ${to}, and an id that both kinds use is read as one vertex`];
}

/** Costs such as $5 or 12 km are text, and every edge would quietly weigh 1. */
function unreadWeightWarnings(layout: EdgeLayout, rows: string[][]): string[] {
  const { names = [], src, dst, weight, weightDoubt, record } = layout;
  if (weight !== undefined || weightDoubt || record) return [];
  return names.flatMap((name, i) => {
    if (i === src || i === dst || !soundsLikeWeight(name)) return [];
    const cell = rows.map((fields) => fields[i] ?? '').find((one) => /\d/.test(one) && !isNumeric(one));
    return cell ? [`the column ${shown(name)} is not the weight, since ${shown(cell)} is not a number`] : [];
  });
}

/** pandas writes 12.0 for an integer in a column with gaps, and Excel 1.23457E+11 for a long one. */
function floatIdWarnings(ids: Set<string>): string[] {
  const id = [...ids].find((one) => /^-?\d+\.(0+|\d+E\+\d+)$/.test(one));
  return id
    ? [`the id "${id}" looks like an integer written as a fraction; it is read as text, as written`]
    : [];
}
