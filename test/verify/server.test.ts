import { expect, onTestFinished, test, vi } from 'vitest';
import { Runner } from '../../src/system/runner.js';
import { startServer } from '../../src/verify/server.js';
import { readWorkspace } from '../../src/workspace/workspace.js';
import { bareWorkspace, folder } from '../support/files.js';

async function start(code) {
  const root = bareWorkspace();
  const outputPath = folder({
    'browser/index.csr.html': '<base href="/shop/">',
    'server/server.mjs': `import { createServer } from 'node:http';\n${code}`,
  });
  const workspace = await readWorkspace(root);
  const site = await startServer({
    outputPath,
    workspace,
    runner: new Runner({ cwd: root }),
    withheld: ['MODEL_KEY'],
  });
  onTestFinished(site.close);
  return site;
}

test('starts a server on a free loopback port without its keys, reads its log, and ends it', async () => {
  vi.stubEnv('MODEL_KEY', 'real');
  onTestFinished(vi.unstubAllEnvs);
  const site = await start(`
    const server = createServer((_, response) => {
      console.log('No error so far');
      console.error('ERROR', new ReferenceError('window is not defined'));
      response.end(server.address().address + ' [' + process.env.MODEL_KEY + ']');
    }).listen(80);`);
  expect(site.url).toMatch(/\/shop\/$/);
  expect(await (await fetch(site.url)).text()).toBe('127.0.0.1 []');
  await vi.waitFor(() =>
    expect(site.errors()).toEqual(['ERROR ReferenceError: window is not defined']),
  );
  await site.close();
  await expect(fetch(site.url)).rejects.toThrow();
});

test('keeps the server from calling out', async () => {
  const site = await start(`createServer((_, response) =>
    fetch('https://api.invalid/').catch(({ cause }) => response.end(cause.message))).listen(4000);`);
  expect(await (await fetch(site.url)).text()).toBe('api.invalid is not reached during a proof');
});

test('says why a server does not start', async () => {
  await expect(start('document.title;')).rejects.toThrow(
    /does not start[^]*document is not defined/,
  );
});
