import { codeMatches } from '../code/comments.js';
import { TimedPattern } from '../system/pattern.js';
import { appSources, fileCode } from '../workspace/sources.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Step } from './schema.js';
import { stylesheetsMatch } from './stylesheets.js';

function sourcesMatch(workspace: Workspace, pattern: RegExp): boolean {
  for (const [file, text] of appSources(workspace))
    if (codeMatches(file, text, pattern)) return true;
  return false;
}

/** Whether the app already has what a step would add. The recipe format says that with a pattern. */
export function isSuperfluous({ kind, unless }: Step, workspace: Workspace): boolean {
  if (unless === undefined) return false;
  const pattern = new TimedPattern(unless);
  if (kind === 'provider' || kind === 'statement') return sourcesMatch(workspace, pattern);
  if (kind === 'schematic' && sourcesMatch(workspace, pattern)) return true;
  const settings = [
    JSON.stringify(workspace.project.options),
    fileCode(workspace, workspace.project.index.file) ?? '',
  ];
  return settings.some((text) => pattern.test(text)) || stylesheetsMatch(workspace, pattern);
}
