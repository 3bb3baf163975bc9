import { bundleSizeOf, readBundleSizes, type BundleSizes } from '../../verify/bundle-sizes.js';
import { managerFiles } from '../../workspace/package-manager.js';
import { isAmong, RECORDS } from '../../workspace/records.js';
import { fileText } from '../../workspace/workspace.js';
import type { Change } from '../../run/change.js';
import type { Run } from '../../run/run.js';

/** Keeps for the report what a library has changed, whether that is committed or about to be undone. */
export async function noteFootprint(
  { run, before, result, workspace, transaction }: Change,
  sizes?: BundleSizes,
): Promise<void> {
  try {
    const touched = transaction.touched();
    // An ignored file may hold a secret that we do not know of.
    const unshown = [
      ...RECORDS,
      ...managerFiles(workspace.packageManager),
      ...(await run.repository.ignoredAmong(touched)),
    ];
    const files = touched.filter((path) => !isAmong(path, unshown));
    const versions = files.map((path) => ({
      path,
      before: transaction.textBefore(path),
      after: fileText(workspace, path),
    }));
    const old = before.bundleSizes;
    run.progress.footprints.set(result.name, {
      files: versions,
      modules: transaction.newModules(),
      bytes: old && sizes ? bundleSizeOf(files, sizes) - bundleSizeOf(files, old) : 0,
    });
  } catch {
    // A problem with the report must not stop a rollback or undo a commit.
  }
}

/** Probes change what a bundler keeps of a package by hundreds of kB, so packages are measured in the final build. */
export function noteGrowth({ workspace, progress }: Run, outputPath: string): void {
  const sizes = readBundleSizes(outputPath, workspace.project.index.output);
  for (const library of progress.result.libraries) {
    const footprint =
      library.status === 'integrated' ? progress.footprints.get(library.name) : undefined;
    if (!footprint || !sizes) continue;
    // A scope's folder also holds the packages of later libraries.
    const packages = footprint.modules
      .filter((path) => !/\/@[^/]+$/.test(path))
      .map((path) => path.replace(/^(\.\.\/)+/, ''));
    library.bundleGrowth = footprint.bytes + bundleSizeOf(packages, sizes);
  }
}
