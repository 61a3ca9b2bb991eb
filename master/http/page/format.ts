const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const threeDigits = new Intl.NumberFormat('en', { maximumSignificantDigits: 3 });
const short = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });
const clock = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

export const count = (value: number): string => whole.format(value);

export const counted = (value: number, one: string, many = `${one}s`): string =>
  `${count(value)} ${value === 1 ? one : many}`;

export const time = (ms: number): string => clock.format(ms);

export function compact(value: number): string {
  const size = Math.abs(value);
  return size > 0 && (size < 0.001 || size >= 1e15) ? value.toExponential(1) : short.format(value);
}

export function bytes(value: number): string {
  const units = ['B', 'kB', 'MB', 'GB', 'TB'];
  let unit = 0;
  for (; value >= 999.5 && unit < units.length - 1; unit++) value /= 1000;
  return `${threeDigits.format(value)} ${units[unit]}`;
}

export function duration(ms: number): string {
  if (ms < 999.5) return `${threeDigits.format(Math.round(ms * 100) / 100)} ms`;
  if (ms < 59_950) return `${threeDigits.format(ms / 1000)} s`;
  const seconds = Math.round(ms / 1000);
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(seconds / 3600)} h ${Math.floor((seconds % 3600) / 60)} min`;
}

/** A value's JSON text, without the quotes that JSON needs around the numbers it lacks. */
export function valueText(json: string): string {
  return json.replace(/(?<!\\)"(-?Infinity|NaN)"/g, '$1');
}

/** As `valueText`, with each fraction outside a string cut to so many digits. */
export function roundedText(json: string, digits: number): string {
  return valueText(json).replace(/"(?:[^"\\]|\\.)*"?|\d+\.\d+(?:e[-+]\d+)?/g, (token) => {
    if (token.startsWith('"')) return token;
    const value = Number(token);
    if (value < 0.001) return Number(value.toPrecision(digits)).toExponential();
    // The whole part is never rounded.
    return `${Number(value.toPrecision(Math.min(17, Math.max(digits, token.indexOf('.') + 1))))}`;
  });
}

export function clipped(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : text;
}
