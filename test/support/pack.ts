import { mkdirSync, mkdtempSync, realpathSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { packInto } from '../../scripts/lib/apps.mjs';
import { browserPath } from '../../scripts/lib/browser.mjs';
import { TEST_APPS_FOLDER } from '../../scripts/lib/commands.mjs';

export default async function setup(project) {
  mkdirSync(TEST_APPS_FOLDER, { recursive: true });
  const home = realpathSync(mkdtempSync(join(TEST_APPS_FOLDER, 'tests-')));
  project.provide('home', home);
  project.provide('tarball', packInto(home));
  project.provide('browser', await browserPath());
  return () => (process.env.KEEP_TEST_APPS ? undefined : rm(home, { recursive: true }));
}
