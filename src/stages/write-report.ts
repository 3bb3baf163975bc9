import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ReportData } from '../report/report-data.js';
import { messageOf } from '../system/errors.js';
import { isFile, relativePath } from '../system/paths.js';
import { BASELINE } from './baseline/open-app.js';
import { FINAL } from './build/builds-ahead.js';
import { EXIT, type LibraryResult } from '../run/result.js';
import type { Run } from '../run/run.js';

// The report holds its pictures, and must stay small enough to send.
const MAX_PICTURED_PAGES = 6;

function pagePictures({ app }: LibraryResult, root: string): Map<string, Buffer> {
  const pages = ['harmed', 'restyled'].flatMap(
    (wanted) => app?.pages.filter(({ verdict }) => verdict === wanted) ?? [],
  );
  const paths = pages
    .slice(0, MAX_PICTURED_PAGES)
    .flatMap(({ before, after }) => [before ?? [], after ?? []].flat());
  return new Map(
    paths
      .filter((path) => isFile(join(root, path)))
      .map((path) => [path, readFileSync(join(root, path))]),
  );
}

function reportDataOf(
  { command, workspace, folder, progress }: Run,
  milliseconds: number,
): ReportData {
  const picture = (name: string): Buffer | undefined =>
    isFile(folder.screenshot(name)) ? readFileSync(folder.screenshot(name)) : undefined;
  const { result, secrets, footprints } = progress;
  return {
    ...result,
    command,
    project: workspace.project.name,
    angularVersion: workspace.angularVersion,
    date: new Date(),
    milliseconds,
    libraries: result.libraries.map((library) => ({
      ...library,
      picture: picture(library.name),
      pagePictures: pagePictures(library, workspace.root),
      files: footprints.get(library.name)?.files.map(({ path, before, after }) => ({
        path: secrets.mask(path),
        before: before && secrets.mask(before),
        after: after && secrets.mask(after),
      })),
    })),
    before: command === 'verify' ? undefined : picture(BASELINE),
    after: picture(command === 'verify' ? BASELINE : FINAL),
  };
}

/** Writes nothing for a run that was refused or had nothing to do. */
export async function writeReport(run: Run, milliseconds: number): Promise<void> {
  const { folder, workspace, progress } = run;
  const { result } = progress;
  if (
    result.exitCode === EXIT.refused ||
    result.libraries.every(({ status }) => ['planned', 'already-integrated'].includes(status))
  )
    return;
  const write = (name: string, text: string): string => {
    mkdirSync(folder.path, { recursive: true });
    writeFileSync(join(folder.path, name), text);
    return relativePath(workspace.root, join(folder.path, name));
  };
  try {
    const [{ htmlReport }, { markdownSummary }] = await Promise.all([
      import('../report/html.js'),
      import('../report/markdown.js'),
    ]);
    const report = reportDataOf(run, milliseconds);
    result.report = write('report.html', htmlReport(report));
    result.summary = write('summary.md', markdownSummary(report));
  } catch (error) {
    progress.warn(`The report could not be written: ${messageOf(error)}`);
  }
}
