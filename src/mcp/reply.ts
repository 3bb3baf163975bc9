import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CallToolResult } from '@modelcontextprotocol/server';
import type { Result } from '../run/result.js';
import { isFile } from '../system/paths.js';
import { findWorkspaceRoot } from '../workspace/workspace.js';

const MAX_SCREENSHOTS = 3;

export function reply(
  result: { ok: boolean },
  images: CallToolResult['content'] = [],
): CallToolResult {
  const text = JSON.stringify(result);
  return {
    content: [{ type: 'text', text }, ...images],
    structuredContent: JSON.parse(text) as Record<string, unknown>,
    isError: !result.ok,
  };
}

/**
 * The screenshots of the libraries that failed, or else of the finished app. A harmed page is shown
 * before and after.
 */
export function screenshotsOf(
  { libraries, screenshot }: Result,
  cwd: string,
): CallToolResult['content'] {
  const failed = libraries.flatMap((library) => {
    if (!library.error) return [];
    const harmed = library.app?.pages.find(({ verdict }) => verdict === 'harmed');
    return (harmed ? [harmed.before, harmed.after] : [library.screenshot]).filter(
      (path) => path !== undefined,
    );
  });
  return (failed.length > 0 ? failed : screenshot ? [screenshot] : [])
    .slice(0, MAX_SCREENSHOTS)
    .map((path) => resolve(findWorkspaceRoot(cwd), path))
    .filter(isFile)
    .map((path) => ({
      type: 'image',
      mimeType: 'image/png',
      data: readFileSync(path).toString('base64'),
    }));
}
