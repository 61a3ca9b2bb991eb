import { isMissing } from '../missing';
import { isNumeric } from '../numbers';

/** The first rows of a table of any format, as text. */
export interface Excerpt {
  fileName: string;
  names?: string[];
  width: number;
  rows: string[][];
}

export type CellKind = 'empty' | 'integer' | 'fraction' | 'time' | 'text';

/** pandas writes 2.0 for an integer in a column with gaps, and R 1e+05 for a round one. */
const INTEGER = /^[-+]?\d+(\.0+|(\.\d+)?[eE]\+\d+)?$/;
const TIME =
  /^(\d{4}[-/]\d\d?[-/]\d\d?([T ].*)?|(?:19|20)\d\d-(?:0[1-9]|1[0-2]|Q[1-4]|W\d\d)|\d\d?([/.-])\d\d?\3(19|20)\d\d( .*)?|\d\d?\/\d\d?\/\d\d|\d\d?:\d\d(:\d\d.*| ?[ap]m)?)$/i;

export function kindOf(cell: string): CellKind {
  if (INTEGER.test(cell)) return 'integer';
  if (isMissing(cell)) return 'empty';
  if (TIME.test(cell)) return 'time';
  return isNumeric(cell) ? 'fraction' : 'text';
}

/** What a column's first cells say about it. */
export class Profile {
  /** Empty without a header. */
  readonly name: string;
  /** One for each row. */
  readonly cells: string[];
  /** The cells that are not missing. */
  readonly values: string[];
  readonly distinct: Set<string>;
  /** That of most values. A few fractions among integers make all of them fractions. */
  readonly kind: CellKind;
  /** The values of a column of integers. */
  readonly integers: number[];

  constructor(
    { names, rows }: Excerpt,
    readonly index: number,
  ) {
    this.name = names?.[index] ?? '';
    this.cells = rows.map((fields) => fields[index] ?? '');
    this.values = this.cells.filter((cell) => !isMissing(cell));
    const counts = { empty: 0, integer: 0, fraction: 0, time: 0, text: 0 };
    for (const value of this.values) counts[kindOf(value)]++;
    const numbers = counts.integer + counts.fraction;
    if (this.values.length === 0) this.kind = 'empty';
    else if (numbers < this.values.length / 2) this.kind = counts.time > counts.text ? 'time' : 'text';
    else this.kind = counts.fraction > numbers / 10 ? 'fraction' : 'integer';
    this.integers = this.kind === 'integer' ? this.values.map(Number).filter(Number.isFinite) : [];
    this.distinct = new Set(this.kind === 'integer' ? this.integers.map(String) : this.values);
  }

  get holdsNumbers(): boolean {
    return this.kind === 'integer' || this.kind === 'fraction';
  }

  get neverRepeats(): boolean {
    return this.values.length > 1 && this.distinct.size === this.values.length;
  }

  /** It only rises, or only falls. */
  get isSorted(): boolean {
    const { integers } = this;
    const keeps = (sign: number) =>
      integers.every((value, i) => i === 0 || sign * (value - integers[i - 1]) >= 0);
    return integers.length > 1 && (keeps(1) || keeps(-1));
  }

  /** 0, 1, 2… or 1, 2, 3… */
  get countsRows(): boolean {
    const { integers } = this;
    return (
      integers.length >= 3 && integers[0] <= 1 && integers.every((value, i) => value === integers[0] + i)
    );
  }

  /** Seconds or finer since 1970, between 1995 and 2039; or days written as 20240131. */
  get mayBeTimestamps(): boolean {
    const stamp =
      /^(([89]\d{8}|(1\d|2[01])\d{8})(\d{3}){0,3}(\.\d+)?|(19|20)\d\d(0\d|1[0-2])[0-3]\d(\d{6})?)$/;
    return this.holdsNumbers && this.values.every((value) => stamp.test(value));
  }

  get mayBeYears(): boolean {
    return this.integers.length > 1 && this.integers.every((year) => year >= 1900 && year < 2100);
  }

  /** Years, or the readings of a clock that ticks every 10 or 20 seconds. */
  get mayBeYearsOrTicks(): boolean {
    const ticks = this.distinct.size > 3 && this.isSorted && this.integers.every((tick) => tick % 10 === 0);
    return ticks || this.mayBeYears;
  }

  /** It has few values, as a category does. */
  get isFew(): boolean {
    return this.distinct.size <= Math.min(12, this.values.length / 2);
  }

  /** As ratings and small counts are, which are bound to equal some ids. */
  get isSmall(): boolean {
    return this.kind === 'integer' && this.integers.every((value) => value <= 10);
  }

  /** How many distinct values the other column has too. */
  shared(other: Profile): number {
    return [...this.distinct].filter((value) => other.distinct.has(value)).length;
  }
}

/** Profiles are made when first asked for, since most tables are settled by a few of their columns. */
export function profilesOf(excerpt: Excerpt): (column: number) => Profile {
  const made: Profile[] = [];
  return (column) => (made[column] ??= new Profile(excerpt, column));
}
