import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, inject } from 'vitest';
import { ngScript } from '../../scripts/lib/apps.mjs';
import { read } from './files.js';

const COMPONENT = `
import { Component } from '@angular/core';
import { MatButtonModule } from '@angular/material/button';
import { MatInputModule } from '@angular/material/input';

@Component({
  selector: 'app-root',
  imports: [MatButtonModule, MatInputModule],
  template: \`
    <section class="p-4">
      <button mat-flat-button>Buy</button>
      <mat-form-field appearance="outline"><mat-label>Name</mat-label><input matInput /></mat-form-field>
    </section>\`,
})
export class App {}
`;

/** Writes a component as a user would, builds it with ng, and measures it with no code of ours. */
export async function measureUsersComponent(app) {
  app.write({ 'src/app/app.ts': COMPONENT });
  const output = join(app.home, 'built');
  const build = await app.start([ngScript(app.root), 'build', '--output-path', output]);
  app.git('checkout', '--', 'src/app/app.ts');
  expect(build.exitCode, build.all).toBe(0);

  const site = join(output, 'browser');
  const browser = await chromium.launch({ executablePath: inject('browser') });
  try {
    const page = await browser.newPage();
    await page.route('**/*', (route) => {
      const { pathname } = new URL(route.request().url());
      return route.fulfill({ path: join(site, pathname === '/' ? 'index.html' : pathname) });
    });
    await page.goto('http://127.0.0.1/', { waitUntil: 'networkidle' });
    const style = (selector, property) =>
      page.locator(selector).evaluate((node, name) => getComputedStyle(node)[name], property);
    return {
      padding: await style('section', 'padding'),
      button: await style('button', 'backgroundColor'),
      strayLine: await style('.mdc-notched-outline__notch', 'borderRightWidth'),
      outline: await style('.mdc-notched-outline__notch', 'borderBottomWidth'),
      css: read(
        site,
        readdirSync(site).find((name) => /^styles.*\.css$/.test(name)),
      ),
      buildOutput: build.all,
    };
  } finally {
    await browser.close();
  }
}
