import { colorAt, INK, MUTED } from './colors';
import { strokeAttributes } from './paint';
import type { Point, Stroke } from './scene';
import { escaped, shortened, textWidth, visible, wrapped } from './text';

export type LegendEntry =
  | { heading: string; aside?: string }
  | { dot: string; radius?: number; text: string; aside?: string }
  | { line: Stroke; text: string }
  | { ramp: string[]; from: string; to: string }
  | { note: string };

export const LEGEND_WIDTH = 220;
const ROW = 22;
const FONT = 12;

/** The markup of a legend with its top left corner at a point, and how far down it reaches. */
export function legendMarkup(entries: LegendEntry[], { x, y }: Point): { markup: string; bottom: number } {
  const text = (content: string, indent: number, attributes = ''): string =>
    `<text x="${x + indent}" y="${y + 4}"${attributes}>${escaped(content)}</text>`;
  const row = (content: string, indent: number, aside = '', isBold = false): string => {
    const right = shortened(visible(aside), FONT, LEGEND_WIDTH / 2);
    const room = LEGEND_WIDTH - indent - textWidth(right, FONT) - 6;
    const left = text(
      shortened(visible(content), FONT, room, isBold),
      indent,
      isBold ? ' font-weight="600"' : '',
    );
    return left + (right && text(right, LEGEND_WIDTH, ` text-anchor="end" fill="${MUTED}"`));
  };
  const largest = Math.ceil(Math.max(5, ...entries.map((entry) => ('dot' in entry && entry.radius) || 0)));

  const parts = entries.map((entry, position) => {
    y += position === 0 ? ROW / 2 : ROW;
    if ('heading' in entry) {
      if (position > 0) y += 14;
      return row(
        entry.heading.replace(/^./, (first) => first.toUpperCase()),
        0,
        entry.aside,
        true,
      );
    }
    if ('dot' in entry) {
      const { radius = 5 } = entry;
      const [middle, extra] = [entry.radius ? largest : 5, Math.max(0, Math.round(radius) - 8)];
      y += extra;
      const dot = `<circle cx="${x + middle}" cy="${y}" r="${radius.toFixed(1)}" fill="${entry.dot}"/>`;
      const markup = dot + row(entry.text, 2 * middle + 8, entry.aside);
      y += extra;
      return markup;
    }
    if ('line' in entry)
      return `<path d="M${x} ${y}h22" ${strokeAttributes(entry.line)}/>${row(entry.text, 30)}`;
    if ('ramp' in entry) {
      const steps = Array.from({ length: LEGEND_WIDTH / 4 }, (_, step) => {
        const fill = colorAt(entry.ramp, step / (LEGEND_WIDTH / 4 - 1));
        return `<rect x="${x + 4 * step}" y="${y - 6}" width="4.5" height="12" fill="${fill}"/>`;
      });
      y += ROW - 4;
      return steps.join('') + text(entry.from, 0) + text(entry.to, LEGEND_WIDTH, ' text-anchor="end"');
    }
    y += 'note' in entries[position - 1] ? -ROW : 8 - 17;
    return wrapped(entry.note, FONT, LEGEND_WIDTH)
      .map((line) => ((y += 17), text(line, 0, ` fill="${MUTED}"`)))
      .join('');
  });
  return {
    markup: `<g class="legend" font-size="${FONT}" fill="${INK}">\n${parts.join('\n')}\n</g>`,
    bottom: y + ROW,
  };
}
