import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isFile } from '../../system/paths.js';
import { buildSetsWith } from '../../workspace/configurations.js';
import type { Asset } from '../../workspace/project.js';
import { isAmong } from '../../workspace/records.js';
import type { Workspace } from '../../workspace/workspace.js';
import { addToSet } from '../edits/json.js';

/** A glob is trusted from its first wildcard on: what it leaves out there is meant to stay out. */
function copies(asset: Asset, file: string): boolean {
  const path = typeof asset === 'string' ? asset : posix.join(asset.input, asset.glob);
  const [fixed = '', ...wildcards] = posix.normalize(path).split(/[*?{[(]/);
  if (wildcards.length === 0) return isAmong(file, [fixed.replace(/\/$/, '')]);
  return (
    file.startsWith(fixed) &&
    (path.includes('**') || file.split('/').length === path.split('/').length)
  );
}

function holdsOnly(root: string, folder: string, files: readonly string[]): boolean {
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .map((path) => posix.join(folder, path.replaceAll('\\', '/')))
    .every((path) => files.includes(path) || !isFile(join(root, path)));
}

/**
 * The project's file, with assets for each new file in `public` or `src/assets` that a build would
 * leave out. No file that the user had there becomes public by it.
 */
export function withNewAssets(
  text: string,
  { root, project }: Workspace,
  created: string[],
): string {
  const folders = [
    { input: posix.join(project.root, 'public') },
    { input: posix.join(project.sourceRoot, 'assets'), output: 'assets' },
  ];
  let edited = text;
  for (const set of buildSetsWith(project, 'assets')) {
    for (const folder of folders) {
      const { input } = folder;
      // Sass and Less files there are sources.
      const lacking = created
        .filter((file) => isAmong(file, [input]) && !/\.(s[ac]ss|less|ts)$|\/\.gitkeep$/.test(file))
        .filter((file) => !set.options.assets?.some((asset) => copies(asset, file)));
      const globs = lacking.map((file) => {
        const steps = posix.relative(input, file).split('/');
        const widest = steps
          .map((_, depth) => steps.slice(0, depth).join('/'))
          .find((inner) => holdsOnly(root, posix.join(input, inner), created));
        return widest === undefined ? steps.join('/') : posix.join(widest, '**/*');
      });
      for (const glob of new Set(globs))
        edited = addToSet(edited, project, set, ['assets'], { glob, ...folder });
    }
  }
  return edited;
}
