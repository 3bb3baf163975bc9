import { readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { isFile } from '../../system/paths.js';
import { buildSetsWith } from '../../workspace/configurations.js';
import type { Asset } from '../../workspace/project.js';
import { isAmong } from '../../workspace/records.js';
import type { Workspace } from '../../workspace/workspace.js';
import { addToSet } from '../edits/json.js';

/**
 * Whether an `assets` entry copies the file. Anything that a glob excludes after its first wildcard
 * counts as intended.
 */
function copiesFile(asset: Asset, file: string): boolean {
  const path = typeof asset === 'string' ? asset : posix.join(asset.input, asset.glob);
  const [fixed = '', ...wildcards] = posix.normalize(path).split(/[*?{[(]/);
  if (wildcards.length === 0) return isAmong(file, [fixed.replace(/\/$/, '')]);
  return (
    file.startsWith(fixed) &&
    (path.includes('**') || file.split('/').length === path.split('/').length)
  );
}

function containsOnly(root: string, folder: string, files: readonly string[]): boolean {
  return readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .map((path) => posix.join(folder, path.replaceAll('\\', '/')))
    .every((path) => files.includes(path) || !isFile(join(root, path)));
}

/**
 * Adds `assets` entries for new files in `public` or `src/assets` that the build would not copy.
 * The entries never publish a file that the user already had there.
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
      // Sass, Less and TypeScript files are sources, not assets.
      const uncopied = created
        .filter((file) => isAmong(file, [input]) && !/\.(s[ac]ss|less|ts)$|\/\.gitkeep$/.test(file))
        .filter((file) => !set.options.assets?.some((asset) => copiesFile(asset, file)));
      const globs = uncopied.map((file) => {
        const segments = posix.relative(input, file).split('/');
        const widest = segments
          .map((_, depth) => segments.slice(0, depth).join('/'))
          .find((inner) => containsOnly(root, posix.join(input, inner), created));
        return widest === undefined ? segments.join('/') : posix.join(widest, '**/*');
      });
      for (const glob of new Set(globs))
        edited = addToSet(edited, project, set, ['assets'], { glob, ...folder });
    }
  }
  return edited;
}
