import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../../scripts/lib/commands.mjs';
import { site, withOwnHome } from '../support/docs.js';
import { bareWorkspace, folder } from '../support/files.js';
import { connect } from '../support/mcp.js';

withOwnHome();

const open = (cwd) =>
  connect(process.execPath, join(CHECKOUT, 'dist/src/cli/bin.js'), cwd, process.env);

test('offers eleven tools with typed results, and lists, plans and reads in a workspace', async () => {
  const { client, call, progress } = await open(
    bareWorkspace({ 'POST_INSTALL_ACTIONS.md': '## acme\n- [ ] Get a key.' }),
  );
  const { tools } = await client.listTools();
  expect(tools.filter(({ outputSchema, description }) => outputSchema && description)).toHaveLength(
    11,
  );
  expect((await call('list')).structuredContent.libraries).toHaveLength(30);
  expect((await call('open_actions')).structuredContent.openActions).toEqual([
    { library: 'acme', what: 'Get a key.' },
  ]);

  const library = folder({
    'package.json': { name: 'acme', version: '1.0.0' },
    'README.md': '## Install\nCall us.',
  });
  expect(
    (await call('plan', { libraries: [library], offline: true })).structuredContent.libraries,
  ).toMatchObject([{ name: 'acme', status: 'planned' }]);
  expect(progress).toContain('plan');
  expect(
    (await call('read_reference', { library, offline: true })).structuredContent.text,
  ).toContain('> Call us.');
  expect(await call('plan', { libraries: ['auth'] })).toMatchObject({
    isError: true,
    structuredContent: { error: { code: 'choice-required' } },
  });
});

test('fetches, searches and reads docs outside a workspace', async () => {
  const [{ call }, { url }] = [
    await open(folder()),
    await site({ '/llms.txt': '# Acme\n## Theming\nUse a dark palette.' }),
  ];
  const fetched = await call('fetch_docs', {
    libraries: ['acme@1.0.0'],
    url: [url],
    allowPrivateHosts: true,
  });
  expect(fetched.structuredContent.libraries).toMatchObject([{ pages: 1 }]);
  expect((await call('search_docs', { query: 'palette' })).structuredContent.results).toMatchObject(
    [{ heading: 'Theming' }],
  );
  expect((await call('read_reference', { library: 'acme' })).structuredContent.text).toContain(
    'dark palette',
  );
});
