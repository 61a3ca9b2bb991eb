// Where every table, whatever its format, gets its ends and its weight: from the options, else from the evidence of
// its first rows, else by a question.
import { InputError, UsageError } from '../../../shared/errors';
import type { ReadOptions } from '../../options';
import { shown } from '../../text/rows';
import { indexOfName, isColumnNumber } from '../column-names';
import { judgeEnds, type Ends } from './ends';
import { listsOthers } from './lists';
import { profilesOf, type Excerpt } from './profile';
import { otherShape } from './shapes';
import { listsVertices, mayListVertices } from './vertices';
import { judgeWeight, optionFor, type WeightVerdict } from './weight';

export interface EdgeColumns extends WeightVerdict {
  src: number;
  dst: number;
}

/** The columns of one file, with what later files of the same input must have to be read alike. */
export interface ColumnChoice {
  columns: EdgeColumns;
  names?: string[];
  width: number;
  warnings: string[];
  /** It would pass for a list of vertices, which matters beside a file that would not. */
  isKeyed: boolean;
}

/** A file among the edge files that lists vertices. Only the caller knows the other files, and so what to advise. */
export class VertexListAmongEdges extends InputError {}

const SHOWN_ROWS = 3;
const SHOWN_COLUMNS = 12;
const SHOWN_CHARACTERS = 20;

/** `goesByPlace` says that the third column is the weight by custom, as in a list with no header. */
export function chooseColumns(
  excerpt: Excerpt,
  options: ReadOptions,
  firstPart?: ColumnChoice,
  goesByPlace = !excerpt.names,
): ColumnChoice {
  const { names, width, fileName } = excerpt;
  const profile = profilesOf(excerpt);
  const [src, dst, weight] = (['src', 'dst', 'weight'] as const).map((option) =>
    options[option] === undefined ? undefined : columnOf(excerpt, option, options[option]),
  );
  const warnings: string[] = [];
  if (
    src === undefined &&
    dst === undefined &&
    listsVertices(excerpt, profile, options.edgeFileNames, firstPart)
  ) {
    if (options.edgeFileNames.length > 1)
      throw new VertexListAmongEdges(`${fileName} looks like a list of vertices, not of edges`);
    warnings.push('it looks like a list of vertices, but each of its rows was read as an edge');
  }
  const isKeyed =
    options.edgeFileNames.length > 1 &&
    src === undefined &&
    dst === undefined &&
    mayListVertices(excerpt, profile);
  if (firstPart && width === firstPart.width && String(names) === String(firstPart.names))
    return { ...firstPart, warnings, isKeyed };

  let doubt: string | undefined;
  const ends: Ends = src !== undefined && dst !== undefined ? [src, dst] : judgedEnds();
  if (ends[0] === ends[1]) throw new UsageError(`--src and --dst are the same column of ${fileName}`);
  const isOpen = weight === undefined && !options.noWeight;
  const verdict: WeightVerdict = isOpen ? judgeWeight(excerpt, profile, ends, goesByPlace) : { weight };
  // A question stops the run before any warning is shown, and the would-be weight may be an end.
  if (verdict.weightQuestion && doubt) verdict.weightQuestion += `; ${doubt}`;
  return { columns: { src: ends[0], dst: ends[1], ...verdict }, names, width, warnings, isKeyed };

  function judgedEnds(): Ends {
    const { ends, certainty, rival } = judgeEnds(excerpt, profile, weight);
    const given = src ?? dst;
    if (given !== undefined) {
      const usual = ends.includes(given) || certainty === 'clear' ? ends : [0, 1];
      const end = src === undefined ? 0 : 1;
      const other = usual[end] === given ? usual[1 - end] : usual[end];
      return src === undefined ? [other, given] : [given, other];
    }
    const shape = options.format !== 'csv' && otherShape(excerpt);
    if (shape) {
      throw new InputError(
        `${fileName}: the rows look like ${shape}, which cannot be read; ` +
          'write one edge a row, or say --src 1 --dst 2 if they are edges',
      );
    }
    const say = ([from, to]: Ends) => `--src ${optionFor(from, names)} --dst ${optionFor(to, names)}`;
    const taken = (other: Ends) => `if its ends are not the columns that were taken, say ${say(other)}`;
    // To name the format of a list with no header is to confirm that it is the usual one.
    if (options.format === 'csv' && !names && ends[0] + ends[1] !== 1) {
      warnings.push(taken(ends));
      return [0, 1];
    }
    const [sources, destinations] = ends.map(profile);
    const mayHoldLists = options.format !== 'csv' && destinations.kind === 'text';
    if (mayHoldLists && certainty !== 'unclear' && listsOthers(destinations.values, sources.distinct)) {
      throw new InputError(
        `${fileName}: a cell such as ${shown(destinations.values.find((cell) => /[,;|[]/.test(cell))!)} holds a list; ` +
          `write one edge a row, or say ${say(ends)} if each cell is one id`,
      );
    }
    if (certainty === 'likely') warnings.push((doubt = taken(rival!)));
    if (certainty !== 'unclear') return ends;
    throw new InputError(
      `${fileName}: cannot tell which columns are the ends of an edge; ` +
        `say ${say(ends)}, which is likeliest, or name two others\n${preview(excerpt)}`,
    );
  }
}

function columnOf({ names, width, fileName }: Excerpt, option: string, choice: string): number {
  const index = isColumnNumber(choice) ? Number(choice) - 1 : indexOfName(names ?? [], choice);
  if (index >= 0 && index < width) return index;
  const available = names
    ? `the columns ${names.map(shown).join(', ')}`
    : `no header, and the columns 1 to ${width}`;
  throw new UsageError(`--${option} ${choice}: ${fileName} has ${available}`);
}

/** The first rows under their columns' numbers. */
function preview({ names, width, rows }: Excerpt): string {
  const numbers = Array.from({ length: Math.min(width, SHOWN_COLUMNS) }, (_, i) => String(i + 1));
  const short = (cell = '') =>
    (cell.length > SHOWN_CHARACTERS ? `${cell.slice(0, SHOWN_CHARACTERS - 1)}…` : cell).replace(
      /\p{Cc}/gu,
      ' ',
    );
  const lines = [numbers, ...(names ? [names] : []), ...rows.slice(0, SHOWN_ROWS)].map((cells) =>
    numbers.map((_, i) => short(cells[i])),
  );
  const widths = numbers.map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  const more = width > SHOWN_COLUMNS ? '  …' : '';
  return lines
    .map((cells) => `  ${cells.map((cell, i) => cell.padEnd(widths[i])).join('  ')}${more}`.trimEnd())
    .join('\n');
}

export function describeColumns({ names, columns }: ColumnChoice, options: ReadOptions): string {
  const name = (i: number) => (names?.[i] ? shown(names[i]) : `column ${i + 1}`);
  const weight = columns.weight === undefined ? 'no weight' : `weight ${name(columns.weight)}`;
  return `${name(columns.src)} → ${name(columns.dst)}, ${options.edgeRecord ? 'the other columns as a record' : weight}`;
}
