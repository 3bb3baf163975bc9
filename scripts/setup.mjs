import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, npm } from './lib/commands.mjs';

const lock = createHash('sha256')
  .update(readFileSync(join(CHECKOUT, 'package-lock.json')))
  .digest('hex');
const installed = join(CHECKOUT, 'node_modules', '.installed-lock');
if (!existsSync(installed) || readFileSync(installed, 'utf8') !== lock) {
  console.log('Installing dependencies…');
  npm(['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
  writeFileSync(installed, lock);
}
npm(['run', 'build']);

const { ensureBrowser } = await import('./lib/browser.mjs');
await ensureBrowser();
