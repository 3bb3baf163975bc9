import { posix } from 'node:path';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { AppPages } from './find-pages.js';

const ROOT_TEMPLATES = ['app.html', 'app.component.html', 'app.ts', 'app.component.ts'];
// What `ng new`, `ng new --minimal` and Nx put on the first page, to be thrown away.
const PLACEHOLDER =
  /is only a placeholder|Congratulations! Your app is running|<h1>(?:Welcome to|Hello,) \{\{ ?title|-nx-welcome/;

/** Whether the app still shows nothing but the page that it was generated with. */
export function isStarterApp(workspace: Workspace, { pages }: AppPages): boolean {
  const folder = posix.join(workspace.project.sourceRoot, 'app');
  const isBlank = pages.every(({ snapshot }) => snapshot.hasStarted && snapshot.items.length === 0);
  const hasPlaceholder = ROOT_TEMPLATES.some((name) =>
    PLACEHOLDER.test(fileText(workspace, posix.join(folder, name)) ?? ''),
  );
  return pages.length === 1 && (isBlank || hasPlaceholder);
}
