// The script of an HTML picture: zoom, search and hover.
import { pointer, select } from 'd3-selection';
import { zoom, zoomIdentity, type D3ZoomEvent } from 'd3-zoom';
import { INK } from '../colors';
import { paint, zoomed } from '../paint';
import type { Point, Scene } from '../scene';

const REPAINT_MS = 80;
const MOST_MARKED = 200;

const scene: Scene = JSON.parse(document.getElementById('data')!.textContent);
const { plot, dots } = scene;
const svg = select(document.querySelector('svg')!);
const drawing = svg.select('#scene');
const focus = svg.select('#plot').append('g').attr('id', 'focus');
const search = document.querySelector('input')!;
const tooltip = document.querySelector<HTMLElement>('[role=tooltip]')!;

let view = zoomIdentity;
let painted = view;
let repaint: number | undefined;
/** Positions in `dots`. */
let matches: number[] = [];
let visited = -1;
let hovered: number | undefined;

const zooming = zoom<SVGSVGElement, unknown>()
  .scaleExtent([1, 200])
  .extent([
    [plot.x, plot.y],
    [plot.x + plot.width, plot.y + plot.height],
  ])
  .on('zoom', ({ transform }: D3ZoomEvent<SVGSVGElement, unknown>) => {
    view = transform;
    // Painting thousands of dots takes too long for each frame, so what is there is stretched until the hand rests.
    const k = view.k / painted.k;
    drawing.attr('transform', `translate(${view.x - k * painted.x} ${view.y - k * painted.y}) scale(${k})`);
    window.clearTimeout(repaint);
    repaint = window.setTimeout(
      () => drawing.attr('transform', null).html(paint(scene, (painted = view))),
      REPAINT_MS,
    );
    hover(undefined);
  });

/** Paints the hovered dot with its neighbors, or else the matches of the search, over a faded picture. */
function showFocus(): void {
  const lines = scene.lines.filter(({ from, to }) => from === hovered || to === hovered);
  const marked = hovered === undefined ? matches.slice(0, MOST_MARKED) : [hovered];
  const members = [...new Set([...marked, ...lines.flatMap(({ from, to }) => [from, to])])];
  const positions = new Map(members.map((member, position) => [member, position]));
  const part: Scene = {
    plot,
    dots: members.map((member, position) => {
      const isKey = position < marked.length;
      return { ...dots[member], isKey, radius: Math.max(dots[member].radius, isKey ? 5 : 2) };
    }),
    lines: lines.map((line) => ({
      ...line,
      from: positions.get(line.from)!,
      to: positions.get(line.to)!,
      stroke: 0,
    })),
    strokes: [{ color: INK, width: 1.2, opacity: 0.6 }],
    mostLabels: 60,
  };
  drawing.classed('dimmed', members.length > 0);
  focus.html(members.length > 0 ? paint(part, view) : '');
}

function hover(dot: number | undefined): void {
  hovered = dot;
  tooltip.hidden = dot === undefined;
  if (dot !== undefined) {
    const { id, name, facts } = dots[dot];
    const texts = name === undefined ? [id, ...facts] : [name, `id: ${id}`, ...facts];
    select(tooltip).selectAll('div').data(texts).join('div').text(String);
  }
  showFocus();
}

function dotAt({ x, y }: Point): number | undefined {
  if (x < plot.x || y < plot.y || x > plot.x + plot.width || y > plot.y + plot.height) return undefined;
  let [nearest, least]: [number | undefined, number] = [undefined, 5];
  dots.forEach((dot, position) => {
    const shown = zoomed(dot, view);
    const gap = Math.hypot(shown.x - x, shown.y - y) - shown.radius;
    if (gap < least) [nearest, least] = [position, gap];
  });
  return nearest;
}

function find(): void {
  const wanted = search.value.toLowerCase();
  const textsOf = (dot: number): string[] =>
    [dots[dot].id, dots[dot].name ?? ''].map((text) => text.toLowerCase());
  const isExact = (dot: number): number => Number(textsOf(dot).includes(wanted));
  matches = [...dots.keys()]
    .filter((dot) => wanted !== '' && textsOf(dot).some((text) => text.includes(wanted)))
    .sort((a, b) => isExact(b) - isExact(a));
  visited = -1;
  const found =
    matches.length > 0 ? `${matches.length} found. Enter goes to the next.` : 'Not in this picture.';
  document.querySelector('output')!.textContent = wanted && found;
  hover(undefined);
}

function visitNext(): void {
  if (matches.length === 0) return;
  const { x, y } = dots[matches[(visited = (visited + 1) % matches.length)]];
  zooming.scaleTo(svg, Math.max(view.k, 2, Math.sqrt(dots.length) / 10));
  zooming.translateTo(svg, x, y);
}

svg.call(zooming);
svg.on('pointermove', (event: PointerEvent) => {
  const [x, y] = pointer(event);
  const dot = event.buttons === 0 ? dotAt({ x, y }) : undefined;
  if (dot !== hovered) hover(dot);
  tooltip.style.left = `${Math.min(event.clientX + 16, innerWidth - tooltip.offsetWidth - 8)}px`;
  tooltip.style.top = `${Math.min(event.clientY + 16, innerHeight - tooltip.offsetHeight - 8)}px`;
});
svg.on('pointerleave', () => hover(undefined));
search.addEventListener('input', find);
search.addEventListener('keydown', ({ key }) => key === 'Enter' && visitNext());
select('#zoom-in').on('click', () => zooming.scaleBy(svg, 2));
select('#zoom-out').on('click', () => zooming.scaleBy(svg, 0.5));
select('#reset').on('click', () => zooming.transform(svg, zoomIdentity));
