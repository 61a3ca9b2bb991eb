import { BadRow, RowError, shown } from '../text/rows';

/** Which marks may be taken for a decimal mark in `1,234` and `1.234`, where they might also group thousands. */
export interface NumberStyle {
  decimalComma: boolean;
  decimalPoint: boolean;
}

export const POINT_STYLE: NumberStyle = { decimalComma: false, decimalPoint: true };

const PLAIN = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const WITH_COMMA = /^[-+]?\d*,\d+(e[-+]?\d+)?$/i;
const AMBIGUOUS = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
const GROUPED = /^[-+]?[1-9]\d{0,2}([,.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/** The number, or undefined if the text is none or could be two different ones. */
export function parseNumber(written: string, style: NumberStyle): number | undefined {
  // East Asian keyboards type full-width digits, and word processors a longer minus.
  const text = /[−－０-９]/.test(written) ? written.normalize('NFKC').replace('−', '-') : written;
  if (PLAIN.test(text)) return style.decimalPoint || !isAmbiguous(text) ? Number(text) : undefined;
  if (WITH_COMMA.test(text)) {
    return style.decimalComma || !isAmbiguous(text) ? Number(text.replace(',', '.')) : undefined;
  }
  const separator = GROUPED.exec(text)?.[1];
  if (separator) return Number(text.replaceAll(separator, '').replace(',', '.'));
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return undefined;
}

/** Why a cell that is not empty is no weight. */
export function notAWeight(at: number, text: string): RowError {
  const weight = `the weight ${shown(text)}`;
  if (!isAmbiguous(text))
    return new BadRow(at, `${weight} is not a number`, '--weight none reads no weights');
  const spellings = `write ${text.replace(/[.,]/, '')} or ${text}0`;
  return new RowError(at, `${weight} could have a decimal mark or a thousands mark; ${spellings}`);
}

function isAmbiguous(text: string): boolean {
  return AMBIGUOUS.test(text);
}

export function isNumeric(text: string): boolean {
  return parseNumber(text, { decimalComma: true, decimalPoint: true }) !== undefined;
}

/** Judges by the numbers that can be read only one way; without any, semicolons suggest decimal commas. */
export function numberStyle(cells: string[], delimiter: string): NumberStyle {
  const clear = cells.filter((cell) => /[.,]/.test(cell) && !isAmbiguous(cell) && isNumeric(cell));
  const commas = clear.some((cell) => /^[^,]*,[^,.]*$|\..*\./.test(cell));
  const points = clear.some((cell) => /^[^.]*\.[^,.]*$|,.*,/.test(cell));
  const decimalComma = !points && (commas || delimiter === ';');
  return {
    decimalComma,
    decimalPoint:
      !commas && !(decimalComma && cells.some((cell) => WITH_COMMA.test(cell) || isAmbiguous(cell))),
  };
}

/** The entry `weight` of a dictionary, as Python or JSON writes one. */
export function dictionaryWeight(text: string): string | undefined {
  return /[{ ,]['"]weight['"]: ?(?:np\.\w+\()?([^,})]*)/.exec(text)?.[1];
}

/** A weight's cell may hold all of the edge's attributes. */
export function weightText(cell: string): string {
  return cell.startsWith('{') ? (dictionaryWeight(cell) ?? '') : cell;
}
