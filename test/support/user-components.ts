import { chromium } from 'playwright-core';
import { inject, onTestFinished } from 'vitest';
import { serveBuild } from '../../src/verify/serve.js';
import { ngBuild } from './server.js';

const CHECK_MS = 10_000;

const componentOf = ({ head, imports = '', template, members = '' }) => `
  import { Component, inject } from '@angular/core';
  import { FormsModule } from '@angular/forms';
  ${head}
  @Component({ imports: [FormsModule, ${imports}], template: \`${template}\` })
  export default class Page { ${members} }`;

/**
 * Writes a page for each library as its user would, builds them with ng alone, and tries each in the
 * browser. Returns `usable`, or what went wrong, by library.
 */
export async function tryUsersPages(app, pages) {
  const entries = Object.entries(pages);
  const routes = entries.map(
    (_, at) => `{ path: 'p${at}', loadComponent: () => import('./page-${at}') }`,
  );
  app.write({
    ...Object.fromEntries(
      entries.map(([, page], at) => [`src/app/page-${at}.ts`, componentOf(page)]),
    ),
    'src/app/app.routes.ts': `export const routes = [${routes.join(', ')}];`,
    'src/app/app.html': '<router-outlet />',
  });
  const site = await serveBuild(await ngBuild(app), 'index.html');
  onTestFinished(site.close);
  const browser = await chromium.launch({ executablePath: inject('browser') });
  onTestFinished(() => browser.close());

  const verdicts = {};
  for (const [at, [name, { check }]] of entries.entries()) {
    const page = await browser.newPage();
    const errors = [];
    page.setDefaultTimeout(CHECK_MS);
    page.on('pageerror', ({ message }) => errors.push(message));
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    await page.route(
      ({ hostname }) => hostname !== '127.0.0.1',
      (route) => route.fulfill({ status: 204 }),
    );
    await page.goto(`${site.url}p${at}`);
    await check(page).catch(({ message }) => errors.push(message.split('\n')[0]));
    verdicts[name] = errors[0] ?? 'usable';
    await page.close();
  }
  return verdicts;
}

/** Waits until an element has a computed style other than the one that it would have unstyled. */
export const styled = (page, selector, property, unstyled) =>
  page.waitForFunction(
    ([query, name, plain]) => {
      const element = document.querySelector(query);
      return element && getComputedStyle(element)[name] !== plain;
    },
    [selector, property, unstyled],
  );
