import { posix } from 'node:path';
import { fileText, type Workspace } from '../workspace/workspace.js';
import type { AppPages } from './find-pages.js';

const ROOT_TEMPLATES = ['app.html', 'app.component.html', 'app.ts', 'app.component.ts'];
// The placeholder content of `ng new`, `ng new --minimal` and Nx.
const PLACEHOLDER =
  /is only a placeholder|Congratulations! Your app is running|<h1>(?:Welcome to|Hello,) \{\{ ?title|-nx-welcome/;

/** Whether the app still has only its generated start page. */
export function isStarterApp(workspace: Workspace, { pages }: AppPages): boolean {
  const folder = posix.join(workspace.project.sourceRoot, 'app');
  const isBlank = pages.every(({ snapshot }) => snapshot.hasStarted && snapshot.items.length === 0);
  const hasPlaceholder = ROOT_TEMPLATES.some((name) =>
    PLACEHOLDER.test(fileText(workspace, posix.join(folder, name)) ?? ''),
  );
  return pages.length === 1 && (isBlank || hasPlaceholder);
}
