import { expect, test } from 'vitest';
import { bareWorkspace, read } from '../support/files.js';
import { apply, installer } from '../support/steps.js';

const FILE = 'src/app/app.config.ts';
const ASYNC =
  "import { provideAnimationsAsync } from '@angular/platform-browser/animations/async';\n";
const http = (names) => `import { ${names} } from '@angular/common/http';\n`;
const config = (imports, ...providers) =>
  `${imports}\nexport const config = {\n  providers: [\n${providers.map((code) => `    ${code},\n`).join('')}  ],\n};\n`;

async function after(angular, before, installed, others = {}) {
  const root = bareWorkspace({ [FILE]: before, ...others }, { '@angular/core': angular });
  await apply(root, [installer({ [FILE]: installed })]);
  return read(root, FILE);
}

test("an installer's providers do not undo the app's back end or its animations", async () => {
  const imports = http('provideHttpClient, withFetch');
  const own = ['provideHttpClient(withFetch())', 'provideAnimations()'];
  const added = ['provideKit()', "provideAnimationsAsync('noop')", 'provideHttpClient()'];
  expect(
    await after('20.3.0', config(imports, ...own), config(imports + ASYNC, ...own, ...added)),
  ).toBe(config(imports, ...own, 'provideKit()'));
});

test.each([
  ['20.3.0', { 'src/app/core.ts': 'export const core = [provideHttpClient()];' }],
  ['21.2.0', {}],
])(
  'on %s, an HttpClient that comes from elsewhere is not switched to fetch',
  async (angular, others) => {
    const installed = config(
      http('HttpClient, provideHttpClient, withFetch'),
      'HttpClient',
      'provideHttpClient(withFetch())',
    );
    const before = config(http('HttpClient'), 'HttpClient');
    expect(await after(angular, before, installed, others)).toBe(before);
  },
);

test('a provider stays where the app had none, or where it brings an interceptor', async () => {
  const first = config(
    http('provideHttpClient') + ASYNC,
    'a',
    'provideHttpClient()',
    'provideAnimationsAsync()',
  );
  expect(await after('20.3.0', config('', 'a'), first)).toBe(first);
  const second = first.replace('a,', 'a,\n    provideHttpClient(withInterceptors([kit])),');
  expect(await after('20.3.0', first, second)).toBe(second);
});
