// From the part of a graph that the workers chose to the text of an SVG or HTML file.
import type { DrawPicture, Picture } from '../../shared/views/picture';
import { counted } from '../terminal/text';
import { INK, MUTED } from './colors';
import { compose } from './compose';
import { htmlPage } from './html';
import { LEGEND_WIDTH, legendMarkup } from './legend';
import { paint } from './paint';
import { escaped, shortened, visible, wrapped } from './text';

const PADDING = 28;
const FONTS = "Inter, 'Segoe UI', 'Helvetica Neue', Arial, sans-serif";
/** No picture is narrower, so the heading can be set before the layout is known. */
const HEADING_WIDTH = 750;

export const drawPicture: DrawPicture = (picture, format, source) => {
  const subtitles = subtitlesOf(picture, source);
  const top = 72 + 19 * subtitles.length;
  const { scene, legend } = compose(picture, { x: 8, y: top });
  const { plot } = scene;
  const legendX = plot.x + plot.width + 20;
  const { markup, bottom } = legendMarkup(legend, { x: legendX, y: top + 6 });
  const width = legendX + LEGEND_WIDTH + PADDING;
  const height = Math.max(bottom, top + plot.height) + 16;
  const title = shortened(visible(picture.title), 21, width - 2 * PADDING, true);

  const svg = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" preserveAspectRatio="xMidYMin" role="img" aria-label="${escaped(title)}" font-family="${FONTS}" xml:space="preserve">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    `<text x="${PADDING}" y="44" font-size="21" font-weight="600" fill="${INK}">${escaped(title)}</text>`,
    ...subtitles.map(
      (line, i) =>
        `<text x="${PADDING}" y="${68 + 19 * i}" font-size="13" fill="${MUTED}">${escaped(line)}</text>`,
    ),
    `<clipPath id="plot-edge"><rect x="${plot.x}" y="${plot.y}" width="${plot.width}" height="${plot.height}"/></clipPath>`,
    `<g id="plot" clip-path="url(#plot-edge)"><g id="scene">\n${paint(scene)}\n</g></g>`,
    markup,
    '</svg>\n',
  ].join('\n');
  return format === 'svg' ? svg : htmlPage(title, svg, scene);
};

function subtitlesOf({ size, excerpt }: Picture, source: string): string[] {
  const edges = counted(size.edges, size.directed ? 'directed edge' : 'edge');
  const lines = [
    `${shortened(visible(source), 13, 340)}: ${counted(size.vertices, 'vertex', 'vertices')}, ${edges}`,
  ];
  if (excerpt)
    lines.push(...wrapped(`Too large to draw whole. Shown: ${visible(excerpt)}.`, 13, HEADING_WIDTH));
  return lines;
}
