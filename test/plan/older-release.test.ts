import { expect, test } from 'vitest';
import { failsInside } from '../../src/stages/build/compile-errors.js';
import { olderReleases } from '../../src/plan/angular-fit.js';

const dated = (entries) =>
  Object.entries(entries).map(([version, published]) => ({ version, published }));
const angular = { version: '22.0.5', group: new Map() };
const cores = dated({ '22.2.0': 50, '22.1.0': 30, '22.0.8': 35, '22.0.5': 10 });

test('prefers the newest release from before the next Angular, then an earlier minor', () => {
  const [failed, ...rest] = dated({ '3.4.1': 60, '3.4.0': 55, '3.3.0': 40, '3.2.1': 25 });
  const order = (releases) =>
    olderReleases(releases, failed, cores, angular).map(({ version }) => version);
  expect(order([failed, ...rest])).toEqual(['3.2.1', '3.3.0', '3.4.0']);
  expect(order(rest.map(({ version }) => ({ version })))).toEqual(['3.3.0', '3.2.1', '3.4.0']);
});

test.each([
  [
    true,
    '✘ [ERROR] No matching export in "node_modules/@angular/core/core.mjs"\n\n    node_modules/ui/ui.mjs:2:9:',
  ],
  [
    true,
    'X [ERROR] TS2305: no exported member\r\n\r\n    node_modules\\.pnpm\\ui@1\\node_modules\\ui\\index.d.ts:1:9:',
  ],
  [true, "./node_modules/ui/ui.mjs:5:1-9 - Error: export 'x' was not found in '@angular/core'"],
  [true, 'Error: node_modules/ui/index.d.ts:1:10 - error TS2305: no exported member'],
  [
    false,
    '✘ [ERROR] TS2304: Cannot find name\n\n    src/main.ts:1:0:\n\n▲ [WARNING] Not ESM: node_modules/ui/ui.js',
  ],
  [false, '✘ [ERROR] Could not resolve "x"\n\n    node_modules/ui-other/index.js:1:0:'],
])("recognizes an error in the library's own files: %s", (isInside, output) => {
  expect(failsInside(`Application bundle generation failed.\n\n${output}\n`, ['ui'])).toBe(
    isInside,
  );
});
