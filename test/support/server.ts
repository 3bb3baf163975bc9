import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { ngScript } from '../../scripts/lib/apps.mjs';

async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Builds with ng alone, as a user would. Returns the output folder. */
export async function ngBuild(app) {
  const build = await app.start([ngScript(app.root), 'build'], { timeout: 240_000 });
  expect(build.exitCode, build.all).toBe(0);
  expect(build.all).not.toMatch(/^ERROR/m);
  return join(app.root, 'dist/shop');
}

/** Starts the built server with no code of ours. Returns its URL. */
export async function startBuiltServer(app) {
  const port = await freePort();
  const server = app.start([join(await ngBuild(app), 'server/server.mjs')], {
    env: { PORT: String(port) },
  });
  onTestFinished(() => void server.kill());
  const url = `http://localhost:${port}`;
  await vi.waitFor(() => fetch(url), { timeout: 30_000, interval: 200 });
  return url;
}
