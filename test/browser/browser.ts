import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type Locator, type Page } from 'playwright-core';
import { onCleanup } from '../support/cleanup';

/** Keep Chromium from calling home. */
const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

function findChromium(): string {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) =>
    names.map((name) => join(folder, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!found) throw new Error('these tests need Chromium: put it on PATH, or name it in CHROMIUM');
  return found;
}

export async function startBrowser(): Promise<Browser> {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });
  onCleanup(() => browser.close());
  return browser;
}

/** Opens a tab. The test fails if the page throws, breaks its policy, opens a dialog or asks another host. */
export async function visit(browser: Browser, url: string): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(30_000);
  const faults: string[] = [];
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('dialog', (dialog) => {
    faults.push(`a dialog: ${dialog.message()}`);
    void dialog.dismiss();
  });
  page.on('console', (message) => {
    // A refused token or a stopped master is a failed load, and expected.
    const isFailedLoad = message.text().startsWith('Failed to load resource');
    if (message.type() === 'error' && !isFailedLoad) faults.push(message.text());
  });
  page.on('request', (request) => {
    const { origin, search } = new URL(request.url());
    if (origin !== new URL(url).origin || search !== '') faults.push(`a request for ${request.url()}`);
  });
  onCleanup(async () => {
    await page.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

export function card(page: Page, title: string): Locator {
  return page.getByRole('region', { name: title, exact: true });
}

/** The cells of a card's table, as they are now. */
export function rowsOf(page: Page, title: string): Promise<string[][]> {
  return card(page, title)
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));
}

export function shows(within: Page | Locator, text: string | RegExp): Promise<void> {
  return within.getByText(text, { exact: true }).filter({ visible: true }).first().waitFor();
}

/** Presses Tab until the element has the focus. */
export async function tabTo(page: Page, target: Locator): Promise<void> {
  for (let presses = 0; presses < 40; presses++) {
    if (await target.evaluate((element) => element === document.activeElement)) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`the keyboard cannot reach ${target}`);
}

/** How many of a chart's pixels have the colour of one of the theme's variables. */
export function pixelsIn(page: Page, chart: string, colour: string): Promise<number> {
  return card(page, chart)
    .locator('canvas')
    .evaluate((canvas: HTMLCanvasElement, variable) => {
      const wanted = parseInt(getComputedStyle(canvas).getPropertyValue(variable).slice(1), 16);
      const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
      let count = 0;
      for (let i = 0; i < data.length; i += 4) {
        if (((data[i] << 16) | (data[i + 1] << 8) | data[i + 2]) === wanted && data[i + 3] === 255) count++;
      }
      return count;
    }, colour);
}
