import { oneLine, printable } from './text';

const REDRAW_MS = 100;
const PIPED_PROGRESS_MS = 2_000;
const CLEAR_LINE = '\r\x1b[K';

/** A function is called only when the line is drawn. */
export type Progress = string | (() => string);

const isLive = process.stderr.isTTY && process.env.TERM !== 'dumb';
let progress: Progress = '';
let isDrawn = false;
let timer: NodeJS.Timeout | undefined;

/** Writes lines to standard error, above the progress line. */
export function say(text: string): void {
  erase();
  process.stderr.write(`${printable(text)}\n`);
  if (isLive && progress) showProgress(progress);
}

/** On a terminal, one line that is redrawn. When piped, a plain line now and then. */
export function showProgress(text: Progress): void {
  progress = text;
  timer ??= setTimeout(draw, isLive ? REDRAW_MS : PIPED_PROGRESS_MS).unref();
}

export function endProgress(): void {
  clearTimeout(timer);
  timer = undefined;
  progress = '';
  erase();
}

function draw(): void {
  timer = undefined;
  isDrawn = isLive;
  // A line that wraps could not be erased.
  const width = (process.stderr.columns || 80) - 1;
  const line = oneLine(typeof progress === 'string' ? progress : progress());
  process.stderr.write(isLive ? CLEAR_LINE + line.slice(0, width) : `${line}\n`);
}

function erase(): void {
  if (isDrawn) process.stderr.write(CLEAR_LINE);
  isDrawn = false;
}
