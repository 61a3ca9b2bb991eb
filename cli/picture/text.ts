import { oneLine } from '../terminal/text';

const NOT_IN_XML = /[\ud800-\udfff\ufffe\uffff]/gu;

/** Text as it is shown: what cannot be seen is spelt out. */
export function visible(text: string | number): string {
  return oneLine(String(text)).replace(NOT_IN_XML, '\ufffd');
}

/** Every text passes through here on its way into markup. */
export function escaped(text: string): string {
  return visible(text).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** The viewer picks the font, so this errs on the wide side: these are about the widths of DejaVu Sans. */
export function textWidth(text: string, fontSize: number, isBold = false): number {
  let ems = 0;
  for (const character of text) {
    if (/[ijlI.,:;'|! ]/.test(character)) ems += 0.33;
    else if (/[frt()[\]/\\-]/.test(character)) ems += 0.42;
    else if (/[mwMW@%]/.test(character) || character > '\u1fff') ems += 1.05;
    else ems += /[a-z\d]/.test(character) ? 0.64 : 0.78;
  }
  return ems * fontSize * (isBold ? 1.14 : 1);
}

export function shortened(text: string, fontSize: number, width: number, isBold = false): string {
  if (textWidth(text, fontSize, isBold) <= width) return text;
  const characters = [...text].slice(0, width);
  while (textWidth(`${characters.join('')}…`, fontSize, isBold) > width) characters.pop();
  return `${characters.join('')}…`;
}

export function wrapped(text: string, fontSize: number, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(shortened(word, fontSize, width));
  }
  return lines;
}

export function numberText(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15) && size < Infinity) return value.toExponential(2);
  return value.toLocaleString(
    'en-US',
    size >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}
