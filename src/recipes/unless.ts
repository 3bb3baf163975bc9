import { TimedPattern } from '../system/pattern.js';
import { sourcesMention } from '../workspace/detect.js';
import { fileCode } from '../workspace/sources.js';
import type { Workspace } from '../workspace/workspace.js';
import type { Step } from './schema.js';
import { findStylesheet } from './stylesheets.js';

/** Whether the app has what a step would add, by the step's own pattern. */
export function isSuperfluous({ kind, unless }: Step, workspace: Workspace): boolean {
  if (unless === undefined) return false;
  const pattern = new TimedPattern(unless);
  if (kind === 'provider' || kind === 'statement') return sourcesMention(workspace, pattern);
  if (kind === 'schematic' && sourcesMention(workspace, pattern)) return true;
  const settings = [
    JSON.stringify(workspace.project.options),
    fileCode(workspace, workspace.project.index.file) ?? '',
  ];
  return (
    settings.some((text) => pattern.test(text)) || findStylesheet(workspace, pattern) !== undefined
  );
}
