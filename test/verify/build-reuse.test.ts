import { rmSync, symlinkSync, utimesSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { BackgroundTasks } from '../../src/system/background-tasks.js';
import { fingerprintFiles } from '../../src/verify/build-inputs.js';
import { folder, write } from '../support/files.js';

const FILES = {
  'shop/src/main.ts': 'a',
  'shop/node_modules/acme/index.js': 'a',
  'libs/ui.ts': 'a',
};

async function isChangedBy(change) {
  const [top, outside] = [folder(FILES), folder({ 'linked.js': 'a' })];
  symlinkSync(outside, join(top, 'shop/node_modules/linked'), 'junction');
  const fingerprint = () => fingerprintFiles(top, join(top, 'shop'));
  const before = await fingerprint();
  // File times are as coarse as the kernel's tick.
  await sleep(20);
  change(top, outside);
  const after = await fingerprint();
  expect([before, after]).toEqual([expect.any(String), expect.any(String)]);
  return before !== after;
}

test.each(
  Object.entries({
    'a package that is edited in place': (top) =>
      write(top, { 'shop/node_modules/acme/index.js': 'b' }),
    'a file beside the workspace': (top) => write(top, { 'libs/ui.ts': 'b' }),
    'a linked package': (_, outside) => write(outside, { 'linked.js': 'b' }),
    'a new file': (top) => write(top, { 'shop/.env': '' }),
    'a deleted file': (top) => rmSync(join(top, 'shop/src/main.ts')),
    'an edit that keeps the size and the date': (top) => {
      const { atime, mtime } = statSync(join(top, 'libs/ui.ts'));
      write(top, { 'libs/ui.ts': 'b' });
      utimesSync(join(top, 'libs/ui.ts'), atime, mtime);
    },
  }),
)('the fingerprint changes with %s', async (_, change) => {
  expect(await isChangedBy(change)).toBe(true);
});

test('the fingerprint ignores caches and our own records', async () => {
  const files = [
    '.git/index',
    'shop/.angular/cache/a',
    'shop/node_modules/.cache/a',
    'shop/.integrate/references/a.llms.txt',
    'shop/PROJECT_MANIFEST.json',
  ];
  const touch = (top) => write(top, Object.fromEntries(files.map((file) => [file, ''])));
  expect(await isChangedBy(touch)).toBe(false);
});

test('there is no fingerprint where a file is saved while it is taken', async () => {
  const files = Array.from({ length: 600 }, (_, at) => [`file-${at}`, '']);
  const top = folder(Object.fromEntries(files));
  const taking = fingerprintFiles(top, top);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 30);
  write(top, Object.fromEntries(files));
  expect(await taking).toBeUndefined();
});

test('background tasks run in turn, and a dropped one has no result', async () => {
  const [tasks, order] = [new BackgroundTasks(), []];
  const task = (name) => async () => {
    await sleep(5);
    order.push(name);
    return name;
  };
  const [first, second, third] = ['a', 'b', 'c'].map((name) => tasks.add(task(name)));
  expect(await first()).toBe('a');
  await tasks.drop();
  expect(await Promise.all([first(), second(), third()])).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
  expect(order).not.toContain('c');
  expect(await tasks.add(task('d'))()).toBe('d');

  const endless = tasks.add((signal) => sleep(1e6, 'e', { signal }));
  await sleep(5);
  await tasks.abort();
  expect(await endless()).toBeUndefined();
});

test('a declaration file is parsed once, and again when its text or the target changes', async () => {
  const root = folder({
    'tsconfig.json': { files: ['main.ts'], compilerOptions: { lib: ['es5'], types: [] } },
    'main.ts': "import { size } from './acme';\nexport const text: string = size;",
    'acme.d.ts': 'export const size: string;',
    'node_modules/.keep': '',
  });
  symlinkSync(
    join(CHECKOUT, 'node_modules/typescript'),
    join(root, 'node_modules/typescript'),
    'junction',
  );
  const cache = pathToFileURL(join(CHECKOUT, 'dist/src/verify/declaration-cache.js')).href;
  const script = `
    import { writeFileSync } from 'node:fs';
    import { createRequire } from 'node:module';
    import { shareParsedDeclarations } from ${JSON.stringify(cache)};
    shareParsedDeclarations(process.cwd());
    const ts = createRequire(process.cwd() + '/')('typescript');
    const seen = [];
    const compile = (target) => {
      const options = { target, lib: ['lib.es5.d.ts'], types: [], skipLibCheck: true };
      const program = ts.createProgram(['main.ts'], options, ts.createIncrementalCompilerHost(options));
      const file = program.getSourceFiles().find(({ fileName }) => fileName.endsWith('acme.d.ts'));
      if (!seen.includes(file)) seen.push(file);
      console.log(seen.indexOf(file), program.getSemanticDiagnostics().length);
    };
    compile(9);
    compile(9);
    writeFileSync('acme.d.ts', 'export const size: number;');
    compile(9);
    compile(7);`;
  const { stdout } = await execa(process.execPath, ['--input-type=module', '--eval', script], {
    cwd: root,
  });
  expect(stdout.split('\n')).toEqual(['0 0', '0 0', '1 1', '2 1']);
});
