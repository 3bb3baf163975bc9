import { deleteJson, insertJson, setJson } from '../system/json.js';
import { OWN_NAME } from '../system/own-package.js';
import { detectManifest, manifestCorrections } from '../workspace/detect.js';
import { installedPath } from '../workspace/module-paths.js';
import { parseManifest } from '../workspace/parse-manifest.js';
import type { Integration, Manifest } from '../workspace/manifest-schema.js';
import type { Workspace } from '../workspace/workspace.js';

type Entry = NonNullable<Manifest['integrations']>[number];

function detectedText(workspace: Workspace): string {
  const schema = `${OWN_NAME}/PROJECT_MANIFEST.schema.json`;
  const installed = installedPath(workspace.root, schema);
  const detected = detectManifest(workspace);
  const manifest = {
    $schema: installed?.startsWith('../') ? installed : `./node_modules/${schema}`,
    ...detected,
    detectedBudgetProfile: detected.budgetProfile,
    integrations: [],
  };
  return `${JSON.stringify(manifest, null, 2)}\n`;
}

/** The manifest, corrected where the workspace disagrees with it. */
export function withCorrections(text: string | undefined, workspace: Workspace): string {
  return manifestCorrections(workspace).reduce(
    (partly, { key, actual }) => setJson(partly, [key], actual),
    text ?? detectedText(workspace),
  );
}

/** Whether a finished integration replaces this entry, which may be the request for it or an outdated record. */
function isSuperseded(entry: Entry, done: Integration, askedAs?: string): boolean {
  const names = [done.name, done.package ?? ''].map((name) => name.toLowerCase());
  if (typeof entry === 'string') {
    const name = entry.trim().replace(/(?<=.)@.*$/, '');
    return entry.trim() === askedAs || names.includes(name.toLowerCase());
  }
  const isSameLibrary = [entry.name, entry.package].some(
    (name) => name && names.includes(name.toLowerCase()),
  );
  return isSameLibrary && (entry.project ?? done.project) === done.project;
}

/** The manifest with one more library done. Unknown keys, order and formatting are kept. */
export function withIntegration(
  text: string | undefined,
  workspace: Workspace,
  done: Integration,
  askedAs?: string,
  addsLinter: boolean = false,
): string {
  let edited = withCorrections(text, workspace);
  const { integrations, integratedLibraries, lintersConfigured } = parseManifest(edited);
  if (addsLinter && lintersConfigured === false)
    edited = setJson(edited, ['lintersConfigured'], true);
  if (integratedLibraries && done.package) {
    edited = setJson(edited, ['integratedLibraries', done.package], done.version);
  }
  if (!integrations) return setJson(edited, ['integrations'], [done]);

  const index = integrations.findIndex((entry) => isSuperseded(entry, done, askedAs));
  const old = integrations[index];
  if (old === undefined) return insertJson(edited, ['integrations', -1], done);
  return setJson(
    edited,
    ['integrations', index],
    typeof old === 'string' ? done : { ...old, ...done },
  );
}

export function withoutIntegration(
  text: string,
  { name, package: packageName }: Integration,
  project: string,
): string {
  const { integrations = [], integratedLibraries } = parseManifest(text);
  const records = integrations.filter(
    (entry): entry is Integration => typeof entry !== 'string' && entry.name === name,
  );
  const record = records.find((entry) => (entry.project ?? project) === project);
  const edited = record ? deleteJson(text, ['integrations', integrations.indexOf(record)]) : text;
  const isLast = records.every((entry) => entry === record);
  return packageName && isLast && integratedLibraries?.[packageName]
    ? deleteJson(edited, ['integratedLibraries', packageName])
    : edited;
}
