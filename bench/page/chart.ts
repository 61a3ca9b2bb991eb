import type { Comparison, SystemName } from '../systems/compare';
import { describeTime, timeOf } from './figures';

export interface Panel {
  title: string;
  commit: string;
  outcomes: Comparison['outcomes'];
}

const COLOURS: [SystemName, string][] = [
  ['Superstep', '#1f6feb'],
  ['GraphX', '#d9822b'],
  ['igraph', '#8c959f'],
];
const PANEL = { width: 440, height: 100, labelWidth: 78, longestBar: 220, rowHeight: 21 };
const COLUMNS = 2;
const MARGIN = 20;
const HEADING_HEIGHT = 56;

/** A small bar chart for each comparison. Bars start at zero, so each panel has a scale of its own. */
export function drawChart(panels: Panel[]): string {
  const width = 2 * MARGIN + COLUMNS * PANEL.width;
  const height = HEADING_HEIGHT + Math.ceil(panels.length / COLUMNS) * PANEL.height;
  const heading =
    'Median time on the same two cores. Shorter is better; each panel has its own scale, and names its commit.';
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}"`,
    '  role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#1f2328">',
    `<title>${heading}</title>`,
    '<rect width="100%" height="100%" rx="8" fill="#fff"/>',
    `<text x="${MARGIN}" y="28" fill="#59636e">${heading}</text>`,
    ...panels.flatMap(drawPanel),
    '</svg>\n',
  ].join('\n');
}

function drawPanel({ title, commit, outcomes }: Panel, position: number): string[] {
  const left = MARGIN + (position % COLUMNS) * PANEL.width;
  const top = HEADING_HEIGHT + Math.floor(position / COLUMNS) * PANEL.height;
  const bars = COLOURS.flatMap(([system, colour]) => {
    const outcome = outcomes[system];
    return outcome ? [{ system, colour, ms: timeOf(outcome) || 0, label: describeTime(outcome) }] : [];
  });
  const slowestMs = Math.max(...bars.map(({ ms }) => ms));
  return [
    `<g transform="translate(${left} ${top})">`,
    `<text y="6"><tspan font-weight="bold">${title}</tspan> <tspan font-size="10" fill="#59636e">${commit}</tspan></text>`,
    ...bars.map(({ system, colour, ms, label }, row) => {
      const y = 16 + row * PANEL.rowHeight;
      const length = Math.max(1, Math.round((PANEL.longestBar * ms) / slowestMs));
      return (
        `<text y="${y + 12}">${system}</text>` +
        `<rect x="${PANEL.labelWidth}" y="${y}" width="${length}" height="15" fill="${colour}"/>` +
        `<text x="${PANEL.labelWidth + length + 6}" y="${y + 12}">${label}</text>`
      );
    }),
    '</g>',
  ];
}
