import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { App } from './app.js';

const NX = '24.0.6';

/** An app that Nx's own generator made, at apps/store, in a workspace with no angular.json. */
export async function nxWorkspace() {
  // This Nx cannot build with Angular 22.3, whatever starts it.
  const app = App.withTool(21);
  Object.assign(app.env, {
    NX_DAEMON: 'false',
    NX_NO_CLOUD: 'true',
    npm_config_ignore_scripts: 'true',
  });
  for (const path of [
    'angular.json',
    'src',
    'public',
    'tsconfig.json',
    'tsconfig.app.json',
    'tsconfig.spec.json',
  ])
    rmSync(join(app.root, path), { recursive: true });
  app.write({
    'nx.json': { analytics: false, neverConnectToCloud: true },
    '.gitignore': `${app.read('.gitignore')}.nx\n`,
  });
  await app.run('npm', ['install', '-D', `nx@${NX}`, `@nx/angular@${NX}`]);
  const nx = (args, options) => app.run(join(app.root, 'node_modules/.bin/nx'), args, options);
  const runners = ['--e2eTestRunner=none', '--unitTestRunner=none', '--linter=none', '--style=css'];
  await nx([
    'generate',
    '@nx/angular:application',
    'apps/store',
    ...runners,
    '--no-interactive',
    '--skipPackageJson',
  ]);
  app.commit();
  return { app, nx };
}
