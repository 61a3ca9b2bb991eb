import uPlot from 'uplot';
import { html, patch } from '../dom';
import { card } from '../widgets';
import type { Plot } from './series';

/** The first and last position in view. */
export type Range = [number, number];

/** What all charts of a timeline share. */
export interface Frame {
  range: Range;
  /** The position whose values the legend gives. */
  inspected?: number;
  checkpoints: number[];
  /** From the checkpoint that was resumed to the failure: the supersteps that ran twice. */
  recoveries: Range[];
  tickLabel(position: number): string;
}

export interface ChartListener {
  onHover(position?: number): void;
  onZoom(range?: Range): void;
}

const HEIGHT = 150;
const WHOLE_STEPS = Array.from({ length: 15 }, (_, power) => [1, 2, 5].map((n) => n * 10 ** power)).flat();

/** A canvas cannot read the theme by itself. */
const themed = (name: string) => () => getComputedStyle(document.body).getPropertyValue(`--${name}`);

export class Chart {
  readonly element: HTMLElement;
  private readonly canvas = html('div', { class: 'plot', role: 'img' });
  private readonly legend = html('ul', { class: 'legend' });
  private readonly inspected = html('span', { class: 'aside' });
  private readonly cursor = html('div', { class: 'inspected' });
  private readonly sizes = new ResizeObserver(() => this.fit());
  private drawn?: uPlot;

  constructor(
    private plot: Plot,
    private frame: Frame,
    private readonly listener: ChartListener,
  ) {
    this.element = card(plot.title, this.inspected, this.canvas, this.legend);
    this.canvas.setAttribute('aria-label', `Chart of ${plot.title} by superstep`);
    this.sizes.observe(this.canvas);
  }

  draw(plot: Plot, frame: Frame): void {
    [this.plot, this.frame] = [plot, frame];
    if (this.drawn?.series.length !== plot.series.length + 1) {
      this.drawn?.destroy();
      this.drawn = this.create();
    }
    const positions = plot.series[0]?.values.map((_, position) => position) ?? [];
    this.drawn.setData([positions, ...plot.series.map(({ values }) => values)]);
    this.inspect(frame);
  }

  /** Cheap enough for every move of the pointer: the canvas is left as it is. */
  inspect(frame: Frame): void {
    this.frame = frame;
    const position = frame.inspected ?? frame.range[1];
    this.inspected.textContent = `at ${frame.tickLabel(position)}`;
    const entries = this.plot.series.map(({ label, values }, i) => {
      const value = values[position] ?? null;
      const text = value === null ? '–' : this.plot.format(value);
      return html('li', { class: `series-${i}` }, html('span', {}, label), html('b', {}, text));
    });
    patch(this.legend, ...entries);
    const [first, last] = this.shownRange();
    this.cursor.hidden = frame.inspected === undefined;
    this.cursor.style.left = `${(100 * ((frame.inspected ?? 0) - first)) / (last - first)}%`;
  }

  destroy(): void {
    this.sizes.disconnect();
    this.drawn?.destroy();
    this.element.remove();
  }

  private fit(): void {
    const width = this.canvas.clientWidth;
    if (width > 0 && width !== this.drawn?.width) this.drawn?.setSize({ width, height: HEIGHT });
  }

  private shownRange(): Range {
    const [first, last] = this.frame.range;
    return [first, Math.max(last, first + 1)];
  }

  private create(): uPlot {
    const drawn = new uPlot(this.options(), [], this.canvas);
    const positionAt = (left: number) => Math.min(Math.round(drawn.posToVal(left, 'x')), this.frame.range[1]);
    drawn.over.append(this.cursor);
    drawn.over.addEventListener('pointermove', ({ offsetX }) => this.listener.onHover(positionAt(offsetX)));
    drawn.over.addEventListener('pointerleave', () => this.listener.onHover());
    drawn.over.addEventListener('dblclick', () => this.listener.onZoom());
    drawn.hooks.setSelect = [
      ({ select: { left, width } }) => {
        const range: Range = [positionAt(left), positionAt(left + width)];
        drawn.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
        if (range[1] > range[0]) this.listener.onZoom(range);
      },
    ];
    return drawn;
  }

  private options(): uPlot.Options {
    const axis = { stroke: themed('muted'), font: '11px system-ui, sans-serif', ticks: { show: false } };
    const isAlone = this.plot.series.length === 1;
    const line = (_: unknown, i: number): uPlot.Series => ({
      stroke: themed(`series-${i}`),
      fill: isAlone ? themed('series-fill') : undefined,
      width: 1.5,
      points: { size: 5, space: 14, fill: themed(`series-${i}`) },
    });
    return {
      width: this.canvas.clientWidth || 300,
      height: HEIGHT,
      padding: [10, 16, 0, 0],
      legend: { show: false },
      cursor: { x: false, y: false, points: { show: false }, drag: { setScale: false, dist: 4 } },
      scales: {
        x: { time: false, range: () => this.shownRange() },
        y: {
          range: (_, min, max) => [Math.min(0, min ?? 0), Math.max(0, max ?? 0) * 1.05 || (min < 0 ? 0 : 1)],
        },
      },
      axes: [
        {
          ...axis,
          size: 24,
          space: 56,
          grid: { show: false },
          incrs: WHOLE_STEPS,
          values: (_, ticks) => ticks.map(this.frame.tickLabel),
        },
        {
          ...axis,
          size: 60,
          grid: { stroke: themed('line'), width: 1 },
          ...(this.plot.isWhole && { incrs: WHOLE_STEPS }),
          values: (_, ticks) => ticks.map((tick) => (this.plot.tickFormat ?? this.plot.format)(tick)),
        },
      ],
      series: [{}, ...this.plot.series.map(line)],
      hooks: { draw: [(drawn) => drawMarks(drawn, this.frame)] },
    };
  }
}

/** Checkpoints are ticks along the top; a recovery is a line, with a band over what was replayed. */
function drawMarks(drawn: uPlot, { checkpoints, recoveries }: Frame): void {
  const { ctx: context, bbox: box } = drawn;
  const pixel = uPlot.pxRatio;
  const xOf = (position: number) => Math.round(drawn.valToPos(position, 'x', true));
  context.save();
  context.beginPath();
  context.rect(box.left - pixel, 0, box.width + 2 * pixel, box.top + box.height);
  context.clip();
  context.fillStyle = themed('good')();
  for (const x of new Set(checkpoints.map(xOf))) context.fillRect(x - pixel, 2 * pixel, 2 * pixel, 6 * pixel);
  context.fillStyle = themed('bad')();
  for (const [resumed, failed] of recoveries.map((range) => range.map(xOf))) {
    context.globalAlpha = 0.12;
    context.fillRect(resumed, box.top, failed - resumed, box.height);
    context.globalAlpha = 1;
    context.fillRect(failed - pixel, 2 * pixel, 2 * pixel, box.top + box.height);
  }
  context.restore();
}
