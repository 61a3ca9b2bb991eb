import type { Job } from '../../view';
import { stateName } from '../job-state';
import { html, type Child } from './dom';

export function card(title: string, ...children: Child[]): HTMLElement {
  return html('section', { class: 'card', 'aria-label': title }, html('h2', {}, title), ...children);
}

export function hint(...children: Child[]): HTMLElement {
  return html('p', { class: 'hint' }, ...children);
}

export function button(text: string, onClick: () => void, label?: string): HTMLButtonElement {
  const element = html('button', { type: 'button', 'aria-label': label, title: label }, text);
  element.addEventListener('click', onClick);
  return element;
}

export function stateBadge(job: Job): HTMLElement {
  return html('span', { class: `badge ${stateName(job)}` }, stateName(job));
}

export function jobLink(id: string, text: string, tab?: string): HTMLAnchorElement {
  return html('a', { href: `#${new URLSearchParams(tab ? { job: id, tab } : { job: id })}` }, text);
}

export function figures(entries: Record<string, string>): HTMLElement {
  const figure = ([name, value]: [string, string]) =>
    html('div', {}, html('dt', {}, name), html('dd', {}, value));
  return html('dl', { class: 'figures' }, ...Object.entries(entries).map(figure));
}

export interface TableColumn<Row> {
  title: string;
  cell(row: Row): Child;
  /** `number` aligns right, `data` is the job's own text, `text` wraps, and `wide` takes the spare width. */
  kind?: 'number' | 'data' | 'text' | 'wide';
}

export function table<Row>(rows: Row[], columns: TableColumn<Row>[], keyOf?: (row: Row) => string): Element {
  const head = columns.map(({ title, kind }) => html('th', { scope: 'col', class: kind }, title));
  const body = rows.map((row) =>
    html(
      'tr',
      { 'data-key': keyOf?.(row) },
      ...columns.map(({ cell, kind }) => html('td', { class: kind }, cell(row))),
    ),
  );
  return html(
    'div',
    { class: 'scroller' },
    html('table', {}, html('thead', {}, html('tr', {}, ...head)), html('tbody', {}, ...body)),
  );
}
