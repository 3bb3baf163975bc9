import { existsSync, mkdirSync, mkdtempSync, readdirSync } from 'node:fs';
import { cp, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { AppPages } from '../../compare/find-pages.js';
import type { RunFolder } from '../../record/run-folder.js';
import type { Build, KeptBuild } from '../../run/app-state.js';

const PREFIX = 'kept-build-';

/** A new output path in the run's folder, which lasts until the run ends. */
export function newBuildPath(folder: RunFolder): string {
  mkdirSync(folder.path, { recursive: true });
  return join(mkdtempSync(join(folder.path, PREFIX)), 'build');
}

/** Moves a build out of the next one's way. */
export async function keepBuild(
  folder: RunFolder,
  { outputPath: from, output, probes }: Build,
  pages: AppPages,
): Promise<KeptBuild> {
  const outputPath = newBuildPath(folder);
  // Windows may refuse to move a folder whose files were just served.
  await rename(from, outputPath).catch(() => cp(from, outputPath, { recursive: true }));
  return { outputPath, output, probes, pages };
}

export async function dropKeptBuild({ outputPath }: KeptBuild): Promise<void> {
  await rm(outputPath, { recursive: true, force: true }).catch(() => undefined);
}

export async function dropKeptBuilds({ path }: RunFolder): Promise<void> {
  const kept = existsSync(path) ? readdirSync(path).filter((name) => name.startsWith(PREFIX)) : [];
  await Promise.all(kept.map((name) => rm(join(path, name), { recursive: true, force: true })));
}
